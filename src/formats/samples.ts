import type { Layout, Samples, SampleType } from './picture.ts';

interface SamplesConstructor {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): Samples;
}

export function arrayTypeOf({ kind, bits }: SampleType): SamplesConstructor {
  if (kind === 'float') return Float32Array;
  if (kind === 'int') return bits <= 8 ? Int8Array : bits <= 16 ? Int16Array : Int32Array;
  return bits <= 8 ? Uint8Array : bits <= 16 ? Uint16Array : Uint32Array;
}

/** Zeroed samples in shared memory. */
export function createSamples(type: SampleType, length: number): Samples {
  const ArrayType = arrayTypeOf(type);
  return new ArrayType(new SharedArrayBuffer(length * ArrayType.BYTES_PER_ELEMENT));
}

export function samplesInPlane({ width, height, samplesPerPixel }: Layout): number {
  return width * height * samplesPerPixel;
}

/** The same memory, not a copy. */
export function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}
