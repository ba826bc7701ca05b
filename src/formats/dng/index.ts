import { colourAt, type Pattern, type Sensor } from '../../core/raw/sensor.ts';
import type { Encoder, Format, Order } from '../image/format.ts';
import type { Samples } from '../image/picture.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import { padToEven } from '../io/bytes.ts';
import { FileProblem } from '../io/problems.ts';
import { Directory } from '../metadata/directory.ts';
import { DNG, withReals } from '../metadata/dng.ts';
import { parseExif } from '../metadata/exif.ts';
import { serialiseDirectory, serialiseHeader } from '../metadata/serialise.ts';
import { TAG, TYPE } from '../metadata/tags.ts';
import { type DngParts, levelled, rowStart, type SensorFrame } from './parts.ts';
import { previewOf, withPreview } from './preview.ts';
import { firstTags, linearTags, mosaicTags, SOFTWARE } from './tags.ts';
import { type Stored, writeTiles } from './tiles.ts';

/** The frame with each photosite moved as its pixel has. Undefined at the first move, if asked. */
function remosaic(
  pixels: Samples,
  frame: SensorFrame,
  pattern: Pattern,
  sensor: Sensor,
  mayChange: boolean,
): Stored | undefined {
  const { width, height } = frame.image;
  const samples = mayChange ? frame.samples.slice() : frame.samples;
  for (let y = 0; y < height; y++) {
    const [before, start] = [levelled(frame, sensor, y), rowStart(frame, y)];
    for (let first = 0; first < pattern.size; first++) {
      const offset = 3 * y * width + colourAt(pattern, first, y);
      for (let x = first; x < width; x += pattern.size) {
        const change = pixels[offset + 3 * x] - before[x];
        if (change === 0) continue;
        if (!mayChange) return undefined;
        const value = Math.min(samples[start + x], frame.white) + change / frame.scale;
        samples[start + x] = Math.min(Math.max(Math.round(value), 0), frame.white);
      }
    }
  }
  return { ...frame, samples };
}

/**
 * Cleaning also demosaics, better than a converter could afterwards, so a result is linear. It stays
 * a mosaic if nothing has changed, or if the file has corrections that only work on one.
 */
function asMosaic(pixels: Samples, { frame, dng }: DngParts, sensor: Sensor): Stored | undefined {
  const hasOpcodes = [DNG.opcodesAsStored, DNG.opcodesWhenLinear].some(
    (code) => (dng?.sensor.find(code)?.bytes.length ?? 0) > 4,
  );
  return frame.pattern && remosaic(pixels, frame, frame.pattern, sensor, hasOpcodes);
}

function sensorFor({ layout: { sensor, sampleType } }: Order): Sensor {
  if (!sensor)
    throw new FileProblem("only a camera's RAW file can become a DNG. Write a .tif instead.");
  if (sampleType.kind === 'uint' && sampleType.bits === 16) return sensor;
  throw new FileProblem('a DNG has 16 bits. Leave the bit depth as it is, or write a .tif.');
}

async function writeDng(file: AtomicFile, order: Order<DngParts>, pixels: Samples): Promise<void> {
  const { layout, metadata, warn } = order;
  const { parts } = order.origin;
  const sensor = sensorFor(order);
  const exif = (await parseExif(metadata.exif)) ?? new Directory(true);
  const first = firstTags(parts, { sensor, exif, metadata, warn });
  const flavour = { littleEndian: first.littleEndian, big: false };

  const mosaic = parts && asMosaic(pixels, parts, sensor);
  const described = mosaic
    ? mosaicTags(parts, flavour.littleEndian)
    : linearTags(parts, sensor, flavour.littleEndian);
  // This tells a converter to leave its own noise reduction off.
  const isChanged = mosaic?.samples !== parts?.frame.samples;
  const noted = isChanged ? withReals(described, DNG.noiseReductionApplied, [1]) : described;
  const { tags, end } = await writeTiles(
    file,
    mosaic ?? { ...layout, samples: pixels, black: sensor.black },
    noted,
  );

  const preview = await previewOf(pixels, layout, sensor);
  await file.write(preview.jpeg, end);
  const dataOffset = padToEven(end + preview.jpeg.length);
  const data = serialiseDirectory(tags, { flavour, offset: dataOffset, next: 0 });
  const offset = padToEven(dataOffset + data.length);
  const whole = withPreview(first, preview, end)
    .withShorts(TAG.orientation, layout.orientation)
    .withText(TAG.software, SOFTWARE)
    .withNumbers(TAG.subDirectories, TYPE.long, [dataOffset]);
  await file.write(data, dataOffset);
  await file.write(serialiseDirectory(whole, { flavour, offset, next: 0 }), offset);
  await file.write(serialiseHeader(flavour, offset), 0);
}

/** Adobe's Digital Negative. It is read as any other RAW file. */
export const dng: Format<DngParts> = {
  id: 'dng',
  name: 'DNG',
  writer: {
    target: 'file',
    extensions: ['.dng'],
    fit(source) {
      sensorFor(source);
      return {};
    },
    encode: (file, order): Promise<Encoder> =>
      Promise.resolve({
        writePlane: (_, samples) => writeDng(file, order, samples),
        finish: () => Promise.resolve(),
      }),
  },
};
