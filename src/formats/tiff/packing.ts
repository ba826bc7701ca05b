import { fromHalf, toHalf } from '../../core/image/half-float.ts';
import type { Samples, SampleType } from '../image/picture.ts';
import { arrayTypeOf, bytesOf, samplesIn } from '../image/samples.ts';
import { decodeSamples, encodeSamples } from '../image/stored-samples.ts';

export const PREDICTOR = { none: 1, differences: 2, floatingPoint: 3 } as const;

/** How rows of samples are laid out as bytes, before any compression. */
export interface Packing {
  readonly sampleType: SampleType;
  readonly littleEndian: boolean;
  readonly predictor: number;
  /** Samples in a row. */
  readonly rowLength: number;
  /** Samples in a pixel. */
  readonly stride: number;
}

export function rowBytes({ rowLength, sampleType }: Packing): number {
  return Math.ceil((rowLength * sampleType.bits) / 8);
}

function isWideInteger({ kind, bits }: SampleType): boolean {
  return kind !== 'float' && bits === 64;
}

/** Whether a sample is the same in the file as in memory, but for the order of its bytes. */
export function fillsItsArray(type: SampleType): boolean {
  return type.bits === 8 * arrayTypeOf(type).BYTES_PER_ELEMENT && !isWideInteger(type);
}

/** Whether the file's bytes are the array's bytes. Every machine that we run on is little-endian. */
export function isPlain({ sampleType, littleEndian, predictor }: Packing): boolean {
  const isOrdered = littleEndian || sampleType.bits === 8;
  return fillsItsArray(sampleType) && isOrdered && predictor === PREDICTOR.none;
}

/** Of 64 bits, they are BigInts, which add and subtract like the rest. */
function wordsOf(bytes: Buffer, { sampleType: { bits } }: Packing): Samples {
  if (bits === 64)
    return new BigUint64Array(
      bytes.buffer,
      bytes.byteOffset,
      bytes.length / 8,
    ) as unknown as Samples;
  return samplesIn(bytes, { kind: 'uint', bits });
}

function swapIfBigEndian(bytes: Buffer, { sampleType: { bits }, littleEndian }: Packing): void {
  if (littleEndian) return;
  if (bits === 16) bytes.swap16();
  if (bits === 32) bytes.swap32();
  if (bits === 64) bytes.swap64();
}

function addUp(values: Samples, rowLength: number, stride: number): void {
  for (let row = 0; row < values.length; row += rowLength) {
    for (let at = row + stride; at < row + rowLength; at++) values[at] += values[at - stride];
  }
}

function takeDifferences(values: Samples, rowLength: number, stride: number): void {
  for (let row = 0; row < values.length; row += rowLength) {
    for (let at = row + rowLength - 1; at >= row + stride; at--) values[at] -= values[at - stride];
  }
}

/** The floating-point predictor sorts a row's bytes by significance, the highest first. */
function reorderFloatBytes(bytes: Buffer, packing: Packing, direction: 'sort' | 'restore'): void {
  const { rowLength } = packing;
  const width = packing.sampleType.bits / 8;
  const copy = Buffer.allocUnsafe(rowBytes(packing));
  for (let row = 0; row < bytes.length; row += copy.length) {
    bytes.copy(copy, 0, row);
    for (let byte = 0; byte < width; byte++) {
      const sorted = (width - 1 - byte) * rowLength;
      for (let at = 0; at < rowLength; at++) {
        if (direction === 'sort') bytes[row + sorted + at] = copy[at * width + byte];
        else bytes[row + at * width + byte] = copy[sorted + at];
      }
    }
  }
}

/** Packed samples start at the highest bit, in either byte order, and each row at a new byte. */
function unpackBits(bytes: Buffer, packing: Packing): Samples {
  const { sampleType, rowLength } = packing;
  const { bits } = sampleType;
  const samples = new (arrayTypeOf(sampleType))((bytes.length / rowBytes(packing)) * rowLength);
  for (let row = 0, read = 0; row < samples.length; row += rowLength) {
    for (let at = row, held = 0, heldCount = 0; at < row + rowLength; at++) {
      for (; heldCount < bits; heldCount += 8) held = (held << 8) | bytes[read++];
      samples[at] = (held >>> (heldCount -= bits)) & ((1 << bits) - 1);
    }
  }
  return samples;
}

function packBits(samples: Samples, packing: Packing): Buffer {
  const { rowLength } = packing;
  const { bits } = packing.sampleType;
  const bytes = Buffer.alloc((samples.length / rowLength) * rowBytes(packing));
  for (let row = 0, written = 0; row < samples.length; row += rowLength) {
    let [held, heldCount] = [0, 0];
    for (let at = row; at < row + rowLength; at++) {
      held = (held << bits) | Math.min(samples[at], (1 << bits) - 1);
      for (heldCount += bits; heldCount >= 8;) bytes[written++] = held >>> (heldCount -= 8);
    }
    if (heldCount > 0) bytes[written++] = held << (8 - heldCount);
  }
  return bytes;
}

function isHalfFloat({ kind, bits }: SampleType): boolean {
  return kind === 'float' && bits === 16;
}

/** Works in place where `fillsItsArray`, and spoils `bytes` otherwise. */
export function unpack(bytes: Buffer, packing: Packing): Samples {
  const { sampleType, predictor, rowLength, stride } = packing;
  if (sampleType.bits % 8 !== 0) return unpackBits(bytes, packing);
  if (predictor === PREDICTOR.floatingPoint) {
    addUp(bytes, rowBytes(packing), stride);
    reorderFloatBytes(bytes, packing, 'restore');
  } else {
    swapIfBigEndian(bytes, packing);
    if (predictor === PREDICTOR.differences) addUp(wordsOf(bytes, packing), rowLength, stride);
  }
  if (isWideInteger(sampleType)) return decodeSamples(bytes, { sampleType, littleEndian: true });
  if (!isHalfFloat(sampleType)) return samplesIn(bytes, sampleType);
  return new Float32Array(wordsOf(bytes, packing)).map(fromHalf);
}

/** Spoils `samples`, unless the packing `isPlain`. */
export function pack(samples: Samples, packing: Packing): Buffer {
  const { sampleType, predictor, rowLength, stride } = packing;
  if (sampleType.bits % 8 !== 0) return packBits(samples, packing);
  const bytes = isWideInteger(sampleType)
    ? encodeSamples(samples, { sampleType, littleEndian: true })
    : bytesOf(isHalfFloat(sampleType) ? new Uint16Array(samples.map(toHalf)) : samples);
  if (predictor === PREDICTOR.floatingPoint) {
    reorderFloatBytes(bytes, packing, 'sort');
    takeDifferences(bytes, rowBytes(packing), stride);
  } else {
    if (predictor === PREDICTOR.differences)
      takeDifferences(wordsOf(bytes, packing), rowLength, stride);
    swapIfBigEndian(bytes, packing);
  }
  return bytes;
}
