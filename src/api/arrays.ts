import { z } from 'zod';
import { KindredError } from '../core/errors.ts';
import { arrayTypeOf, samplesInPlane } from '../formats/image/samples.ts';
import { createSamples, type Layout, type Picture, type SampleType } from '../formats/index.ts';
import { isInPlane, layoutOf, pictureFrom, type Shape, shapeOfResult } from './axes.ts';
import type { NamedArray, Samples } from './kindred.d.ts';
import { check } from './options.ts';
import { samplesSchema } from './planes.ts';

export const SHAPE_FIELDS = { shape: z.array(z.int().positive()), axes: z.string().toUpperCase() };

const schema = z.object({ data: samplesSchema, ...SHAPE_FIELDS });

const product = (sizes: readonly number[]): number => sizes.reduce((all, size) => all * size, 1);

/** A script's array, seen as planes. */
export class ArrayPlanes {
  private readonly strides: readonly number[];

  private constructor(readonly array: NamedArray) {
    this.strides = array.shape.map((_, at) => product(array.shape.slice(at + 1)));
  }

  static of(input: unknown): ArrayPlanes {
    const array = check(schema, input, 'input');
    const { data, shape } = array;
    if (data.length === product(shape)) return new ArrayPlanes(array);
    throw new KindredError(
      `input.data: it has ${data.length} samples, but a shape of ${shape.join('×')} has ${product(shape)}.`,
    );
  }

  /** Zeros, with the axes of `source`. */
  static forResult(source: Shape, layout: Layout): ArrayPlanes {
    const shape = shapeOfResult(source, layout);
    const data = new (arrayTypeOf(layout.sampleType))(product(shape));
    return new ArrayPlanes({ data, shape, axes: source.axes });
  }

  picture(): Picture {
    const { data } = this.array;
    const layout = layoutOf(this.array, typeOf(data));
    return pictureFrom(layout, (index) => {
      const plane = createSamples(layout.sampleType, samplesInPlane(layout));
      this.forEachRun(index, (inData, inPlane, length) =>
        copy(data, inData, plane, inPlane, length),
      );
      return Promise.resolve(plane);
    });
  }

  write(index: number, plane: Samples): void {
    const { data } = this.array;
    this.forEachRun(index, (inData, inPlane, length) => copy(plane, inPlane, data, inData, length));
  }

  /** Visits the stretches of a plane that lie together in the array too. */
  private forEachRun(
    index: number,
    visit: (inData: number, inPlane: number, length: number) => void,
  ): void {
    const { array, strides } = this;
    const { axes, shape } = array;
    let start = 0;
    for (let at = shape.length - 1, left = index; at >= 0; at--) {
      if (isInPlane(axes[at])) continue;
      start += (left % shape[at]) * strides[at];
      left = Math.floor(left / shape[at]);
    }
    const places = [...'YXS'].map((letter) => axes.indexOf(letter));
    const [height, width, samples] = places.map((at) => shape[at] ?? 1);
    if (/YXS?$/.test(axes) && (samples === 1 || axes.endsWith('S'))) {
      return visit(start, 0, height * width * samples);
    }
    const [down, across, deep] = places.map((at) => strides[at] ?? 0);
    for (let y = 0, inPlane = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        for (let s = 0; s < samples; s++)
          visit(start + y * down + x * across + s * deep, inPlane++, 1);
      }
    }
  }
}

function copy(from: Samples, start: number, to: Samples, at: number, length: number): void {
  if (length === 1) to[at] = from[start];
  else to.set(from.subarray(start, start + length), at);
}

function typeOf(data: Samples): SampleType {
  const bits = 8 * data.BYTES_PER_ELEMENT;
  const kinds = ['float', 'int', 'uint'] as const;
  return {
    kind: kinds.find((kind) => data instanceof arrayTypeOf({ kind, bits })) ?? 'uint',
    bits,
  };
}
