import type { Rect } from '../../core/planes.ts';
import { checkClaim, checkPlaneSize } from '../limits.ts';
import type { SampleType } from '../picture.ts';
import { damaged, unsupported } from '../problems.ts';
import type { PlaneShape } from '../samples.ts';
import { greatestExpansion } from './compression.ts';
import { type Packing, PREDICTOR, rowBytes } from './packing.ts';
import { COMPRESSION, type Directory, TAG, TYPE } from './tags.ts';

/** How a page's samples are cut into chunks (strips or tiles) and coded. */
export interface Storage extends PlaneShape {
  readonly sampleType: SampleType;
  readonly littleEndian: boolean;
  readonly compression: number;
  readonly predictor: number;
  /** Each of a pixel's samples has chunks of its own. */
  readonly planar: boolean;
  readonly tiled: boolean;
  readonly chunkWidth: number;
  readonly chunkHeight: number;
}

/** Where the chunks lie in the file. */
export interface Extents {
  readonly offsets: readonly number[];
  readonly byteCounts: readonly number[];
}

export interface Page extends Storage, Extents {
  readonly directory: Directory;
}

/** The part of the picture in one strip or tile. */
export interface Chunk extends Rect {
  readonly index: number;
  /** The first of a pixel's samples that it holds. */
  readonly sample: number;
}

const SAMPLE_KINDS = ['uint', 'int', 'float'] as const;

export function packingOf(storage: Storage): Packing {
  const { sampleType, littleEndian, predictor } = storage;
  const stride = storage.planar ? 1 : storage.samplesPerPixel;
  return { sampleType, littleEndian, predictor, stride, rowLength: storage.chunkWidth * stride };
}

function chunkCount(storage: Storage): number {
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

export function isContiguous(page: Page): boolean {
  const { offsets, byteCounts } = page;
  const follows = (offset: number, index: number): boolean =>
    index === 0 || offset === offsets[index - 1] + byteCounts[index - 1];
  return page.compression === COMPRESSION.none && offsets.every(follows);
}

/** The same storage, in strips of about `bytes` each. Tiles stay as they are. */
export function inStripsOf(bytes: number, storage: Storage): Storage {
  if (storage.tiled) return storage;
  const rows = Math.ceil(bytes / rowBytes(packingOf(storage)));
  return { ...storage, chunkHeight: Math.min(rows, storage.height) };
}

function sampleTypeOf(directory: Directory, samplesPerPixel: number): SampleType {
  const [[bits = 1, ...otherBits], [format = 1, ...otherFormats]] = [
    TAG.bitsPerSample,
    TAG.sampleFormat,
  ].map((code) => new Set(directory.numbers(code).slice(0, samplesPerPixel)));
  if (otherBits.length + otherFormats.length > 0)
    throw unsupported('a TIFF whose channels differ in type');
  const kind = format === 4 ? 'uint' : SAMPLE_KINDS[format - 1];
  const isKnown = {
    uint: (bits >= 1 && bits <= 16) || bits === 32,
    int: [8, 16, 32].includes(bits),
    float: [16, 32, 64].includes(bits),
  }[kind];
  if (!isKnown)
    throw unsupported(
      `a TIFF with ${bits}-bit ${kind ?? 'complex'} samples`,
      'with 16-bit integers or 32-bit floats',
    );
  return { kind, bits };
}

function predictorOf(
  directory: Directory,
  compression: number,
  { kind, bits }: SampleType,
): number {
  const predicted: number[] = [COMPRESSION.lzw, COMPRESSION.deflate, COMPRESSION.oldDeflate];
  const predictor =
    (predicted.includes(compression) && directory.number(TAG.predictor)) || PREDICTOR.none;
  const isKnown =
    predictor === PREDICTOR.none ||
    (predictor === PREDICTOR.differences && [8, 16, 32].includes(bits)) ||
    (predictor === PREDICTOR.floatingPoint && kind === 'float');
  if (!isKnown)
    throw unsupported(`a TIFF with predictor ${predictor} on ${bits}-bit ${kind} samples`);
  return predictor;
}

function extentTags(tiled: boolean): [offsets: number, byteCounts: number] {
  return tiled ? [TAG.tileOffsets, TAG.tileByteCounts] : [TAG.stripOffsets, TAG.stripByteCounts];
}

export function extentsOf(directory: Directory): Extents {
  const [offsets, byteCounts] = extentTags(directory.has(TAG.tileOffsets)).map((code) =>
    directory.numbers(code),
  );
  return { offsets, byteCounts };
}

/** Throws unless we can decode the page, and a file of `fileSize` bytes could hold it. */
export function pageOf(directory: Directory, fileSize: number): Page {
  const [width = 0, height = 0, samplesPerPixel = 1, compression = 1, depth = 1] = [
    TAG.width,
    TAG.height,
    TAG.samplesPerPixel,
    TAG.compression,
    TAG.imageDepth,
  ].map((code) => directory.number(code));
  checkPlaneSize({ width, height, samplesPerPixel });
  if (depth > 1)
    throw unsupported('a TIFF that stores a volume in one page', 'with a page for each plane');
  const expansion = greatestExpansion(compression);
  const sampleType = sampleTypeOf(directory, samplesPerPixel);
  const tiled = directory.has(TAG.tileWidth);
  const storage: Storage = {
    width,
    height,
    samplesPerPixel,
    sampleType,
    compression,
    littleEndian: directory.littleEndian,
    predictor: predictorOf(directory, compression, sampleType),
    planar: samplesPerPixel > 1 && directory.number(TAG.planarConfiguration) === 2,
    tiled,
    chunkWidth: tiled ? (directory.number(TAG.tileWidth) ?? 0) : width,
    chunkHeight: tiled
      ? (directory.number(TAG.tileHeight) ?? 0)
      : Math.min(directory.number(TAG.rowsPerStrip) || height, height),
  };
  checkPlaneSize({ width: storage.chunkWidth, height: storage.chunkHeight, samplesPerPixel });

  const isRaw = compression === COMPRESSION.none;
  const stated = extentsOf(directory);
  const count = chunkCount(storage);
  if (stated.offsets.length < count || (!isRaw && stated.byteCounts.length < count)) {
    throw damaged('it lists too few strips or tiles for its size');
  }
  const offsets = stated.offsets.slice(0, count);
  if (offsets.includes(0)) throw damaged('a part of the picture was never written');
  // Without compression the lengths follow from the size, and some writers state them wrongly.
  const byteCounts = isRaw
    ? contiguousExtents(storage, 0).byteCounts
    : stated.byteCounts.slice(0, count);
  const page = { ...storage, directory, offsets, byteCounts };
  // A page that runs past the end is cut short, which the caller can say better.
  if (dataEnd(page) <= fileSize) {
    const stored = byteCounts.reduce((sum, length) => sum + length, 0);
    checkClaim(pageBytes(storage), Math.min(stored, fileSize) * expansion);
  }
  return page;
}

export function dataEnd({ offsets, byteCounts }: Extents): number {
  return offsets.reduce((end, offset, index) => Math.max(end, offset + byteCounts[index]), 0);
}

/** The tags that say how samples are stored, which a writer must state anew. */
export const STORAGE_TAGS: readonly number[] = [
  TAG.width,
  TAG.height,
  TAG.bitsPerSample,
  TAG.compression,
  TAG.samplesPerPixel,
  TAG.rowsPerStrip,
  TAG.planarConfiguration,
  TAG.predictor,
  TAG.tileWidth,
  TAG.tileHeight,
  TAG.sampleFormat,
  TAG.fillOrder,
  ...extentTags(false),
  ...extentTags(true),
];

/** States `storage` in a directory. A tag that is right already, if only by default, is let be. */
export function withStorage(directory: Directory, storage: Storage): Directory {
  const { samplesPerPixel, sampleType, tiled } = storage;
  const each = (value: number): number[] => Array<number>(samplesPerPixel).fill(value);
  let result = directory.without(...(tiled ? [TAG.rowsPerStrip] : [TAG.tileWidth, TAG.tileHeight]));
  const state = (code: number, type: number, values: number[], byDefault?: number): void => {
    const isDefault = !result.has(code) && values[0] === byDefault;
    if (!isDefault && result.numbers(code).join() !== values.join())
      result = result.withNumbers(code, type, values);
  };
  state(TAG.width, TYPE.long, [storage.width]);
  state(TAG.height, TYPE.long, [storage.height]);
  state(TAG.bitsPerSample, TYPE.short, each(sampleType.bits));
  state(TAG.sampleFormat, TYPE.short, each(SAMPLE_KINDS.indexOf(sampleType.kind) + 1), 1);
  state(TAG.samplesPerPixel, TYPE.short, [samplesPerPixel], 1);
  state(TAG.compression, TYPE.short, [storage.compression], COMPRESSION.none);
  state(TAG.predictor, TYPE.short, [storage.predictor], PREDICTOR.none);
  state(TAG.fillOrder, TYPE.short, [1], 1);
  if (samplesPerPixel > 1) state(TAG.planarConfiguration, TYPE.short, [storage.planar ? 2 : 1], 1);
  if (tiled) state(TAG.tileWidth, TYPE.long, [storage.chunkWidth]);
  state(tiled ? TAG.tileHeight : TAG.rowsPerStrip, TYPE.long, [storage.chunkHeight]);
  return result;
}

export function withExtents(directory: Directory, extents: Extents, big = false): Directory {
  const [offsets, byteCounts] = extentTags(directory.has(TAG.tileWidth));
  const type = big ? TYPE.long8 : TYPE.long;
  return directory
    .without(...extentTags(false), ...extentTags(true))
    .withNumbers(offsets, type, extents.offsets)
    .withNumbers(byteCounts, type, extents.byteCounts);
}
