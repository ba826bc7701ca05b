import type { Rect } from '../../core/image/planes.ts';
import type { SampleType } from '../image/picture.ts';
import type { PlaneShape } from '../image/samples.ts';
import { type Packing, rowBytes } from './packing.ts';

/** How a page's samples are cut into chunks (strips or tiles) and coded. */
export interface Storage extends PlaneShape {
  readonly sampleType: SampleType;
  readonly littleEndian: boolean;
  readonly compression: number;
  readonly predictor: number;
  /** Each of a pixel's samples has chunks of its own. */
  readonly planar: boolean;
  readonly tiled: boolean;
  /** Lab's a and b are stored with a sign. In memory, grey is half of full scale. */
  readonly hasSignedChroma?: boolean;
  readonly chunkWidth: number;
  readonly chunkHeight: number;
}

/** Where the chunks lie in the file. */
export interface Extents {
  readonly offsets: readonly number[];
  readonly byteCounts: readonly number[];
}

/** The part of the picture in one strip or tile. */
export interface Chunk extends Rect {
  readonly index: number;
  /** The first of a pixel's samples that it holds. */
  readonly sample: number;
}

export function packingOf(storage: Storage): Packing {
  const { sampleType, littleEndian, predictor } = storage;
  const stride = storage.planar ? 1 : storage.samplesPerPixel;
  return { sampleType, littleEndian, predictor, stride, rowLength: storage.chunkWidth * stride };
}

export function chunkCount(storage: Storage): number {
  const across = Math.ceil(storage.width / storage.chunkWidth);
  const down = Math.ceil(storage.height / storage.chunkHeight);
  return across * down * (storage.planar ? storage.samplesPerPixel : 1);
}

export function* chunksOf(storage: Storage): Generator<Chunk> {
  const { width, height, chunkWidth, chunkHeight } = storage;
  let index = 0;
  for (let sample = 0; sample < (storage.planar ? storage.samplesPerPixel : 1); sample++) {
    for (let y = 0; y < height; y += chunkHeight) {
      for (let x = 0; x < width; x += chunkWidth) {
        const size = {
          width: Math.min(chunkWidth, width - x),
          height: Math.min(chunkHeight, height - y),
        };
        yield { index: index++, sample, x, y, ...size };
      }
    }
  }
}

/** Tiles are padded to their full size; the last strip is not. */
export function storedRows(storage: Storage, chunk: Chunk): number {
  return storage.tiled ? storage.chunkHeight : chunk.height;
}

/** Without compression. */
export function pageBytes(storage: Storage): number {
  const stripRows = storage.height * (storage.planar ? storage.samplesPerPixel : 1);
  const rows = storage.tiled ? chunkCount(storage) * storage.chunkHeight : stripRows;
  return rows * rowBytes(packingOf(storage));
}

/** The extents of an uncompressed page that lies in one piece. */
export function contiguousExtents(storage: Storage, start: number): Extents {
  const bytesInRow = rowBytes(packingOf(storage));
  const byteCounts = Array.from(
    chunksOf(storage),
    (chunk) => storedRows(storage, chunk) * bytesInRow,
  );
  let end = start;
  return { byteCounts, offsets: byteCounts.map((length) => (end += length) - length) };
}

/** The same storage, in strips of about `bytes` each. Tiles stay as they are. */
export function inStripsOf(bytes: number, storage: Storage): Storage {
  if (storage.tiled) return storage;
  const rows = Math.ceil(bytes / rowBytes(packingOf(storage)));
  return { ...storage, chunkHeight: Math.min(rows, storage.height) };
}

export function dataEnd({ offsets, byteCounts }: Extents): number {
  return offsets.reduce((end, offset, index) => Math.max(end, offset + byteCounts[index]), 0);
}
