import { sharedBytes } from '../io/memory.ts';
import type { Layout, Samples, SampleType } from './picture.ts';

export type PlaneShape = Pick<Layout, 'width' | 'height' | 'samplesPerPixel'>;

interface SamplesConstructor {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Samples;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): Samples;
}

export function arrayTypeOf({ kind, bits }: SampleType): SamplesConstructor {
  if (bits > 32) return Float64Array;
  if (kind === 'float') return Float32Array;
  if (kind === 'int') return bits <= 8 ? Int8Array : bits <= 16 ? Int16Array : Int32Array;
  return bits <= 8 ? Uint8Array : bits <= 16 ? Uint16Array : Uint32Array;
}

/** Zeroed samples in shared memory. */
export function createSamples(type: SampleType, length: number): Samples {
  const ArrayType = arrayTypeOf(type);
  return samplesIn(sharedBytes(length * ArrayType.BYTES_PER_ELEMENT), type);
}

/** The same memory, not a copy. */
export function samplesIn(bytes: Uint8Array, type: SampleType): Samples {
  const ArrayType = arrayTypeOf(type);
  return new ArrayType(bytes.buffer, bytes.byteOffset, bytes.length / ArrayType.BYTES_PER_ELEMENT);
}

export function samplesInPlane({ width, height, samplesPerPixel }: PlaneShape): number {
  return width * height * samplesPerPixel;
}

export function blankPlane(layout: Layout): Samples {
  return createSamples(layout.sampleType, samplesInPlane(layout));
}

/** How many of a pixel's samples, from the first, are picture rather than mask or alpha. */
export function colourSamples({ colour, samplesPerPixel, alpha }: Layout): number {
  const separate = samplesPerPixel - (alpha === 'none' ? 0 : 1);
  return { grey: 1, rgb: 3, cmyk: 4, separate }[colour];
}

/** The value of white, and of opaque. */
export function fullScale({ sampleType: { kind, bits } }: Layout): number {
  return kind === 'float' ? 1 : 2 ** (kind === 'int' ? bits - 1 : bits) - 1;
}

/** The same memory, not a copy. */
export function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

export function checkPlaneIndex(index: number, { planeCount }: Layout): void {
  if (!Number.isInteger(index) || index < 0 || index >= planeCount) {
    throw new RangeError(`There is no plane ${index} among ${planeCount}.`);
  }
}

/** Whether a plane of one can take the place of a plane of the other. */
export function samePlanes(...pair: [Layout, Layout]): boolean {
  const [a, b] = pair.map(({ width, height, samplesPerPixel, sampleType }) =>
    [width, height, samplesPerPixel, sampleType.kind, sampleType.bits].join(),
  );
  return a === b;
}

export function checkPlane(index: number, samples: Samples, layout: Layout): void {
  checkPlaneIndex(index, layout);
  if (
    !(samples instanceof arrayTypeOf(layout.sampleType)) ||
    samples.length !== samplesInPlane(layout)
  )
    throw new TypeError(`Plane ${index} is not in the layout of its source.`);
}
