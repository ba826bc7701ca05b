import { fromHalf, toHalf } from '../../core/image/half-float.ts';
import type { Size } from '../../core/image/planes.ts';
import type { InputFile } from '../io/input-file.ts';
import { sharedBytes } from '../io/memory.ts';
import { FileProblem } from '../io/problems.ts';
import type { Samples, SampleType } from './picture.ts';
import { arrayTypeOf, bytesOf, createSamples, samplesIn } from './samples.ts';

/** How an array's samples lie in a file: one after another, each in whole bytes. */
export interface Coding {
  readonly sampleType: SampleType;
  readonly littleEndian: boolean;
}

export function bytesInSample({ bits }: SampleType): number {
  return bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8;
}

/** In place. Every machine that Node runs us on is little-endian. */
function turn(bytes: Buffer, { sampleType, littleEndian }: Coding): Buffer {
  const length = bytesInSample(sampleType);
  if (littleEndian || length === 1) return bytes;
  return length === 2 ? bytes.swap16() : length === 4 ? bytes.swap32() : bytes.swap64();
}

/** 64-bit integers are held as doubles, which is exact up to 2⁵³. */
function widenIntegers(bytes: Uint8Array, isSigned: boolean): Samples {
  const view = [bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / 8] as const;
  const stored = isSigned ? new BigInt64Array(...view) : new BigUint64Array(...view);
  const samples = new Float64Array(...view);
  for (let at = 0; at < samples.length; at++) {
    samples[at] = Number(stored[at]);
    if (!Number.isSafeInteger(samples[at])) {
      throw new FileProblem('it has integers of over 53 bits, which Kindred would have to round.');
    }
  }
  return samples;
}

/** The samples that these stored bytes stand for. `memory` is changed, and may be taken over. */
export function decodeSamples(memory: SharedArrayBuffer | Buffer, coding: Coding): Samples {
  const { sampleType } = coding;
  const bytes = turn(Buffer.isBuffer(memory) ? memory : Buffer.from(memory), coding);
  if (sampleType.kind !== 'float' && sampleType.bits === 64) {
    return widenIntegers(bytes, sampleType.kind === 'int');
  }
  if (sampleType.kind !== 'float' || sampleType.bits !== 16) {
    return samplesIn(bytes, sampleType);
  }
  const halves = samplesIn(bytes, { kind: 'uint', bits: 16 });
  const samples = createSamples(sampleType, halves.length);
  for (let at = 0; at < halves.length; at++) samples[at] = fromHalf(halves[at]);
  return samples;
}

export async function readSamples(
  file: InputFile,
  offset: number,
  count: number,
  coding: Coding,
): Promise<Samples> {
  const memory = sharedBytes(count * bytesInSample(coding.sampleType));
  await file.readInto(memory, offset);
  return decodeSamples(memory, coding);
}

function narrow(samples: Samples, type: SampleType): ArrayBufferView {
  if (type.kind === 'float' && type.bits === 16) return Uint16Array.from(samples, toHalf);
  if (type.kind !== 'float' && type.bits === 64) {
    return BigInt64Array.from(samples, (value) => BigInt(Math.round(value)));
  }
  const stored = new (arrayTypeOf(type))(samples.length);
  stored.set(samples);
  return stored;
}

/** The values must be such that the type can hold them. */
export function encodeSamples(samples: Samples, coding: Coding): Buffer {
  return turn(bytesOf(narrow(samples, coding.sampleType)), coding);
}

/** Where a plane's samples lie among others, in bytes. */
export interface Strides extends Size {
  readonly sampleBytes: number;
  readonly pixelBytes: number;
  readonly rowBytes: number;
  /** Of each sample that is wanted, from the start of its pixel. */
  readonly offsets: readonly number[];
}

/** Copies them, interleaved, to rows that are `targetRowBytes` apart. */
export function gatherSamples(
  source: Uint8Array,
  { width, height, sampleBytes, pixelBytes, rowBytes, offsets }: Strides,
  target: Uint8Array,
  targetRowBytes = width * offsets.length * sampleBytes,
): void {
  const keptBytes = offsets.length * sampleBytes;
  for (let y = 0; y < height; y++) {
    const [from, to] = [y * rowBytes, y * targetRowBytes];
    if (offsets.length === 1 && pixelBytes === sampleBytes) {
      target.set(source.subarray(from + offsets[0], from + offsets[0] + width * pixelBytes), to);
      continue;
    }
    for (let byte = 0; byte < keptBytes; byte++) {
      const start = from + offsets[Math.floor(byte / sampleBytes)] + (byte % sampleBytes);
      for (let x = 0; x < width; x++) {
        target[to + byte + x * keptBytes] = source[start + x * pixelBytes];
      }
    }
  }
}
