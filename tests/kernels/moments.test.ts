import { expect, it } from 'vitest';
import { Matrix, Moments, Vector } from '../../src/core/kernels/index.ts';
import {
  describeKernels,
  expectClose,
  randomTable,
  sum,
  times,
  toMatrix,
  toTable,
  transposed,
} from './reference.ts';

describeKernels('moments', () => {
  it.each([
    [1, 16],
    [10, 49],
    [3, 5],
  ])('of %i vectors of %i unpack, and sum a quadratic function', (count, size) => {
    const vectors = randomTable(count, size);
    const moments = new Moments(1, size);
    moments.measure(0, toMatrix(vectors));
    const sums = { square: new Matrix(size, size), linear: new Vector(size) };
    moments.unpack(0, sums);
    expectClose(toTable(sums.square), times(transposed(vectors), vectors));
    expectClose(toTable(sums.linear), transposed(vectors).map(sum));
    expect(moments.count(0)).toBe(count);

    const root = randomTable(size, size, 1);
    const [square, [linear]] = [times(transposed(root), root), randomTable(1, size, 2)];
    const quadratic = new Moments(1, size);
    quadratic.setFunction(0, {
      square: toMatrix(square),
      linear: new Vector(size).copy(toMatrix([linear])),
      constant: 7,
    });
    const at = (z) => sum(times([z], square)[0].map((value, i) => (value + linear[i]) * z[i])) + 7;
    expectClose([quadratic.dot(moments)], [sum(vectors.map(at))]);
  });
});
