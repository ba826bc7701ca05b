import type { InputFile } from '../io/input-file.ts';
import { checkClaim } from '../image/limits.ts';
import type { SampleType } from '../image/picture.ts';
import { damaged, FileProblem, unsupported } from '../io/problems.ts';
import { unpackZstandard, ZSTANDARD_EXPANSION } from '../codecs/zstandard.ts';
import {
  entryLength,
  positionAt,
  PREAMBLE_BYTES,
  readSegment,
  SEGMENT_HEADER_BYTES,
  type Subblock,
} from './directory.ts';

export interface PixelType {
  readonly sampleType: SampleType;
  /** One, or blue, green and red, and perhaps a fourth that ZEN does not use. */
  readonly samples: number;
}

const PIXEL_TYPES: Record<number, readonly [SampleType['kind'], bits: number, samples: number]> = {
  0: ['uint', 8, 1],
  1: ['uint', 16, 1],
  2: ['float', 32, 1],
  3: ['uint', 8, 3],
  4: ['uint', 16, 3],
  8: ['float', 32, 3],
  9: ['uint', 8, 4],
  12: ['int', 32, 1],
  13: ['float', 64, 1],
};

const COMPRESSION = { none: 0, jpeg: 1, jpegXr: 4, zstandard: 5, zstandardWithHeader: 6 };

export function pixelTypeOf({ pixelType }: Subblock): PixelType {
  if (!(pixelType in PIXEL_TYPES)) {
    const isComplex = pixelType === 10 || pixelType === 11;
    throw unsupported(`a CZI with pixels of ${isComplex ? 'complex numbers' : 'an unknown type'}`);
  }
  const [kind, bits, samples] = PIXEL_TYPES[pixelType];
  return { sampleType: { kind, bits }, samples };
}

function unpackedLength(subblock: Subblock): number {
  const { sampleType, samples } = pixelTypeOf(subblock);
  let length = (samples * sampleType.bits) / 8;
  for (const [letter, { stored }] of subblock.extents) if (letter !== 'M') length *= stored;
  return length;
}

function expansionOf({ compression }: Subblock): number {
  if (compression === COMPRESSION.none) return 1;
  if (compression === COMPRESSION.zstandard || compression === COMPRESSION.zstandardWithHeader) {
    return ZSTANDARD_EXPANSION;
  }
  const name =
    { [COMPRESSION.jpeg]: 'JPEG', [COMPRESSION.jpegXr]: 'JPEG XR' }[compression] ??
    `type ${compression}`;
  throw new FileProblem(
    `Kindred cannot read a CZI with ${name} compression. Save it from ZEN with Zstandard or no ` +
      "compression, or convert it to OME-TIFF with Bio-Formats' bfconvert.",
  );
}

/** Refuses subblocks that we cannot unpack, or that the file is too small to hold. */
export function checkSubblocks(file: InputFile, subblocks: readonly Subblock[]): void {
  const least = subblocks.reduce((sum, each) => sum + unpackedLength(each) / expansionOf(each), 0);
  checkClaim(least, file.size);
}

/** Where a subblock's pixels lie, once it is known that they may be as many as it claims. */
export async function locatePixels(
  file: InputFile,
  subblock: Subblock,
): Promise<{ offset: number; length: number }> {
  const header = await readSegment(file, subblock.position, 'ZISRAWSUBBLOCK', 48);
  const headerLength = Math.max(PREAMBLE_BYTES, 16 + entryLength(header.readUInt32LE(44)));
  const length = positionAt(header, 8);
  checkClaim(unpackedLength(subblock), Math.min(length, file.size) * expansionOf(subblock));
  const offset = subblock.position + SEGMENT_HEADER_BYTES + headerLength + header.readUInt32LE(0);
  return { offset, length };
}

/** 16-bit samples pack better as all their low bytes, and then all their high ones. */
function joinLowAndHigh(split: Uint8Array): Uint8Array {
  const joined = new Uint16Array(split.length >> 1);
  for (let at = 0; at < joined.length; at++) {
    joined[at] = split[at] | (split[joined.length + at] << 8);
  }
  return new Uint8Array(joined.buffer);
}

async function unpack(stored: Buffer, subblock: Subblock): Promise<Uint8Array> {
  const length = unpackedLength(subblock);
  const headerLength = subblock.compression === COMPRESSION.zstandard ? 0 : stored.readUInt8(0);
  const isSplit = headerLength >= 3 && stored[1] === 1 && stored[2] % 2 === 1;
  const bytes = await unpackZstandard(stored.subarray(headerLength), length);
  if (bytes.length < length) throw damaged('one of its planes is incomplete');
  return isSplit && pixelTypeOf(subblock).sampleType.bits === 16 ? joinLowAndHigh(bytes) : bytes;
}

/** `length` of the subblock's unpacked bytes, from `start` on. */
export async function readPixels(
  file: InputFile,
  subblock: Subblock,
  start: number,
  length: number,
): Promise<Uint8Array> {
  const place = await locatePixels(file, subblock);
  if (subblock.compression === COMPRESSION.none) return file.read(place.offset + start, length);
  const bytes = await unpack(await file.read(place.offset, place.length), subblock);
  return bytes.subarray(start, start + length);
}
