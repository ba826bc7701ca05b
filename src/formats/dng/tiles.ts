import type { Size } from '../../core/image/planes.ts';
import type { Samples } from '../image/picture.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import { padToEven } from '../io/bytes.ts';
import type { Directory } from '../metadata/directory.ts';
import { CLASSIC_HEADER_BYTES } from '../metadata/serialise.ts';
import { COMPRESSION, TAG, TYPE } from '../metadata/tags.ts';
import { encodeLosslessJpeg } from './lossless-jpeg.ts';

const TILE_SIDE = 256;

/** A TIFF tile's sides are multiples of this. */
const TILE_STEP = 16;

export interface Stored extends Size {
  readonly samples: Samples;
  readonly samplesPerPixel: number;
  /** What is taken off each sample. */
  readonly black?: number;
}

/** What lies beyond the image is zero. */
function tileAt(
  { samples, width, height, samplesPerPixel, black = 0 }: Stored,
  { left, top, side }: { left: number; top: number; side: number },
): Uint16Array {
  const rowLength = side * samplesPerPixel;
  const tile = new Uint16Array(rowLength * side);
  const used = Math.min(side, width - left) * samplesPerPixel;
  for (let y = 0; y < Math.min(side, height - top); y++) {
    const start = ((top + y) * width + left) * samplesPerPixel;
    for (let x = 0; x < used; x++)
      tile[y * rowLength + x] = Math.max(samples[start + x] - black, 0);
  }
  return tile;
}

/** Returns the tags that say where the tiles lie, and the end of the last. */
export async function writeTiles(
  file: AtomicFile,
  stored: Stored,
  tags: Directory,
): Promise<{ tags: Directory; end: number }> {
  const { width, height, samplesPerPixel } = stored;
  // LibRaw misreads a tile that is wider than its image.
  const side = Math.min(TILE_SIDE, TILE_STEP * Math.floor(width / TILE_STEP));
  // Two components of half the width, so that a photosite is foretold by one of its own colour.
  const components = samplesPerPixel === 1 ? 2 : samplesPerPixel;
  const shape = {
    width: (side * samplesPerPixel) / components,
    height: side,
    components,
  };
  const [offsets, lengths]: number[][] = [[], []];
  let end = CLASSIC_HEADER_BYTES;
  for (let top = 0; top < height; top += side) {
    for (let left = 0; left < width; left += side) {
      const jpeg = encodeLosslessJpeg(tileAt(stored, { left, top, side }), shape);
      await file.write(jpeg, end);
      offsets.push(end);
      lengths.push(jpeg.length);
      end = padToEven(end + jpeg.length);
    }
  }
  return {
    end,
    tags: tags
      .withNumbers(TAG.subfileType, TYPE.long, [0])
      .withNumbers(TAG.width, TYPE.long, [width])
      .withNumbers(TAG.height, TYPE.long, [height])
      .withShorts(TAG.bitsPerSample, ...Array<number>(samplesPerPixel).fill(16))
      .withShorts(TAG.samplesPerPixel, samplesPerPixel)
      .withShorts(TAG.planarConfiguration, 1)
      .withShorts(TAG.compression, COMPRESSION.jpeg)
      .withShorts(TAG.tileWidth, side)
      .withShorts(TAG.tileHeight, side)
      .withNumbers(TAG.tileOffsets, TYPE.long, offsets)
      .withNumbers(TAG.tileByteCounts, TYPE.long, lengths),
  };
}
