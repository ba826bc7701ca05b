import { develop } from '../../core/raw/develop.ts';
import type { Sensor } from '../../core/raw/sensor.ts';
import { encodePixels, photoLayout } from '../codecs/pixels.ts';
import type { Layout, Samples } from '../image/picture.ts';
import type { Directory } from '../metadata/directory.ts';
import { COMPRESSION, PHOTOMETRIC, TAG, TYPE } from '../metadata/tags.ts';

const LONGEST_SIDE = 1600;
const QUALITY = 85;

export interface Preview {
  readonly width: number;
  readonly height: number;
  readonly jpeg: Buffer;
}

/** A small development, for file browsers and for converters until they have made their own. */
export async function previewOf(
  samples: Samples,
  layout: Layout,
  sensor: Sensor,
): Promise<Preview> {
  const channels = layout.samplesPerPixel;
  const side = Math.min(
    Math.ceil(Math.max(layout.width, layout.height) / LONGEST_SIDE),
    layout.width,
    layout.height,
  );
  const [width, height] = [layout.width, layout.height].map((length) => Math.floor(length / side));
  const means = new Float32Array(width * height * channels);
  const share = 1 / side ** 2;
  for (let y = 0; y < height * side; y++) {
    let [from, to] = [y * layout.width * channels, Math.floor(y / side) * width * channels];
    for (let x = 0; x < width; x++, to += channels) {
      for (let step = 0; step < side; step++) {
        for (let channel = 0; channel < channels; channel++)
          means[to + channel] += share * samples[from++];
      }
    }
  }
  const developed = develop(means, sensor, { exposure: sensor.exposure });
  const rgb = new Uint8Array(3 * width * height);
  for (let at = 0; at < rgb.length; at++)
    rgb[at] = developed[channels === 3 ? at : (at / 3) | 0] >> 8;
  const shown = photoLayout({
    format: 'jpeg',
    width,
    height,
    colour: 'rgb',
    bits: 8,
    hasAlpha: false,
    orientation: 1,
  });
  return { width, height, jpeg: await encodePixels(rgb, { layout: shown }, { quality: QUALITY }) };
}

export function withPreview(
  tags: Directory,
  { width, height, jpeg }: Preview,
  offset: number,
): Directory {
  return tags
    .withNumbers(TAG.subfileType, TYPE.long, [1])
    .withNumbers(TAG.width, TYPE.long, [width])
    .withNumbers(TAG.height, TYPE.long, [height])
    .withShorts(TAG.bitsPerSample, 8, 8, 8)
    .withShorts(TAG.samplesPerPixel, 3)
    .withShorts(TAG.planarConfiguration, 1)
    .withShorts(TAG.compression, COMPRESSION.jpeg)
    .withShorts(TAG.photometric, PHOTOMETRIC.yCbCr)
    .withShorts(TAG.yCbCrSubsampling, 2, 2)
    .withNumbers(TAG.rowsPerStrip, TYPE.long, [height])
    .withNumbers(TAG.stripOffsets, TYPE.long, [offset])
    .withNumbers(TAG.stripByteCounts, TYPE.long, [jpeg.length]);
}
