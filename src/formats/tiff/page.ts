import { checkClaim, checkPlaneSize } from '../image/limits.ts';
import type { SampleType } from '../image/picture.ts';
import { damaged, unsupported } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import { COMPRESSION, PHOTOMETRIC, TAG } from '../metadata/tags.ts';
import { greatestExpansion } from './compression.ts';
import { PREDICTOR } from './packing.ts';
import { extentsOf, SAMPLE_KINDS } from './storage-tags.ts';
import {
  chunkCount,
  contiguousExtents,
  dataEnd,
  type Extents,
  pageBytes,
  type Storage,
} from './storage.ts';

export interface Page extends Storage, Extents {
  readonly directory: Directory;
}

export function isContiguous(page: Page): boolean {
  const { offsets, byteCounts } = page;
  const follows = (offset: number, index: number): boolean =>
    index === 0 || offset === offsets[index - 1] + byteCounts[index - 1];
  return page.compression === COMPRESSION.none && offsets.every(follows);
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
    uint: (bits >= 1 && bits <= 16) || bits === 32 || bits === 64,
    int: [8, 16, 32, 64].includes(bits),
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
  const predicted: number[] = [
    COMPRESSION.lzw,
    COMPRESSION.deflate,
    COMPRESSION.oldDeflate,
    COMPRESSION.zstandard,
  ];
  const predictor =
    (predicted.includes(compression) && directory.number(TAG.predictor)) || PREDICTOR.none;
  const isKnown =
    predictor === PREDICTOR.none ||
    (predictor === PREDICTOR.differences && [8, 16, 32, 64].includes(bits)) ||
    (predictor === PREDICTOR.floatingPoint && kind === 'float');
  if (!isKnown)
    throw unsupported(`a TIFF with predictor ${predictor} on ${bits}-bit ${kind} samples`);
  return predictor;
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
    hasSignedChroma:
      samplesPerPixel >= 3 &&
      sampleType.kind === 'uint' &&
      directory.number(TAG.photometric) === PHOTOMETRIC.cieLab,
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
