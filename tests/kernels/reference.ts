// Plain float64 versions to judge the kernels by. A matrix is an array of rows.
import { beforeAll, describe, expect } from 'vitest';
import { Matrix, Raster, useVariant } from '../../src/core/kernels/index.ts';
import { Random } from '../../src/core/random.ts';

/** Runs the same tests on both builds of the kernels, and leaves the usual one in use. */
export function describeKernels(title, tests) {
  describe.each(['plain', 'relaxed'])(`${title}, %s`, (variant) => {
    beforeAll(() => void expect(useVariant(variant)).toBe(true));
    tests();
  });
}

export const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

export function randomTable(rows, columns, seed = 0) {
  const random = new Random(rows, columns, seed);
  return table(rows, columns, () => Math.fround(random.normal()));
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const identity = (size) => table(size, size, (i, j) => (i === j ? 1 : 0));
export const transposed = (a) => table(a[0].length, a.length, (i, j) => a[j][i]);
export const times = (a, b) =>
  table(a.length, b[0].length, (i, j) => sum(a[i].map((value, k) => value * b[k][j])));

export const toMatrix = (a) => Matrix.from(a.length, a[0].length, (i, j) => a[i][j]);
export const toTable = (matrix) => table(matrix.rows, matrix.columns, (i, j) => matrix.get(i, j));
export const toRaster = (...frames) =>
  Raster.from(Float32Array.from(frames.flat(2)), {
    width: frames[0][0].length,
    height: frames[0].length,
    depth: frames.length,
  });
export const rowsOf = (raster) => table(raster.height, raster.width, (y, x) => raster.get(x, y));

/** Within `tolerance` of the largest expected entry. NaN fails. */
export function expectClose(actual, expected, tolerance = 1e-5) {
  const [got, wanted] = [actual.flat(2), expected.flat(2)];
  expect(got.length).toBe(wanted.length);
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const error = largest(got.map((value, i) => value - wanted[i]));
  expect(error).toBeLessThanOrEqual(tolerance * largest(wanted));
}

export function dctAtoms(size) {
  const scale = (k) => Math.sqrt((k ? 2 : 1) / size);
  return table(size, size, (k, i) => scale(k) * Math.cos((Math.PI * (2 * i + 1) * k) / (2 * size)));
}

/** Of a square of [real, imaginary] pairs. */
export function dft(square, sign = -1) {
  const size = square.length;
  const rowsTurned = (rows) =>
    table(size, size, (frequency, row) => {
      const terms = rows[row].map(([re, im], i) => {
        const angle = (sign * 2 * Math.PI * frequency * i) / size;
        return [
          re * Math.cos(angle) - im * Math.sin(angle),
          re * Math.sin(angle) + im * Math.cos(angle),
        ];
      });
      return transposed(terms).map(sum);
    });
  return rowsTurned(rowsTurned(square));
}
