import { expect, it } from 'vitest';
import { Block, Cholesky, Eigen, Matrix, scoped } from '../../src/core/kernels/index.ts';
import {
  describeKernels,
  expectClose,
  identity,
  randomTable,
  table,
  times,
  toMatrix,
  toTable,
  transposed,
} from './reference.ts';

const SIZES = [1, 2, 3, 7, 16, 21, 36, 65];
const gramOf = (a) => times(transposed(a), a);

describeKernels('products', () => {
  it.each([
    [1, 1, 1],
    [3, 5, 7],
    [4, 9, 8],
    [13, 2, 20],
    [32, 64, 33],
  ])('multiplies %i×%i by %i columns', (rows, inner, columns) => {
    const [a, b] = [randomTable(rows, inner), randomTable(inner, columns, 1)];
    const out = new Matrix(rows, columns);
    expectClose(toTable(out.product(toMatrix(a), toMatrix(b))), times(a, b));
    expectClose(toTable(out.transposedProduct(toMatrix(transposed(a)), toMatrix(b))), times(a, b));
    expect(toTable(new Matrix(inner, rows).transpose(toMatrix(a)))).toEqual(transposed(a));
    // Whole-matrix sums rely on the padding staying zero.
    expect(out.values.filter((value) => value !== 0).length).toBe(rows * columns);
  });

  it.each(SIZES)('forms Gram matrices of %i columns, of any rank', (size) => {
    const a = randomTable(11, size);
    const out = new Matrix(size, size);
    expectClose(toTable(out.gram(toMatrix(a))), gramOf(a));
    expectClose(toTable(out.gram(toMatrix(a), 3)), gramOf(a.slice(0, 3)));
    expect(out.gram(toMatrix(a), 0).dot(out)).toBe(0);
  });
});

describeKernels('Cholesky', () => {
  it.each(SIZES)('factors and inverts at size %i', (size) => {
    const a = gramOf(randomTable(2 * size + 3, size));
    const [factor, inverse] = [toMatrix(a), toMatrix(a)];
    const cholesky = new Cholesky(size);
    expect([cholesky.factor(factor), cholesky.invert(inverse)]).toEqual([true, true]);
    expectClose(gramOf(toTable(factor)), a);
    expect(
      toTable(factor)
        .flatMap((row, i) => row.slice(0, i))
        .some(Boolean),
    ).toBe(false);
    expectClose(times(toTable(inverse), a), identity(size), 1e-4);
  });

  it.each([
    ['zero', table(5, 5, () => 0)],
    ['singular', table(5, 5, () => 4)],
    [
      'indefinite',
      [
        [1, 2],
        [2, 1],
      ],
    ],
    ['not a number', [[NaN]]],
  ])('refuses a matrix that is %s, and leaves it alone', (_, a) => {
    const matrix = toMatrix(a);
    expect(new Cholesky(a.length).invert(matrix)).toBe(false);
    expect(toTable(matrix)).toEqual(a);
  });
});

describeKernels('eigendecomposition', () => {
  const scaled = (a, factor) => a.map((row) => row.map((value) => value * factor));
  const symmetric = (a) => table(a.length, a.length, (i, j) => a[i][j] + a[j][i]);
  const KINDS = {
    indefinite: (size) => symmetric(randomTable(size, size)),
    'rank two': (size) => gramOf(randomTable(2, size)),
    constant: (size) => table(size, size, () => 7),
    identity,
    zero: (size) => table(size, size, () => 0),
    huge: (size) => scaled(gramOf(randomTable(size, size)), 1e24),
    tiny: (size) => scaled(gramOf(randomTable(size, size)), 1e-24),
  };

  it.each(Object.keys(KINDS))('rebuilds a matrix from orthonormal vectors: %s', (kind) => {
    for (const size of SIZES) {
      const a = KINDS[kind](size);
      const eigen = new Eigen(size).decompose(toMatrix(a));
      const [[values], vectors] = [toTable(eigen.values), toTable(eigen.vectors)];
      const stretched = vectors.map((vector, i) => vector.map((entry) => entry * values[i]));
      expect(values).toEqual(values.toSorted((x, y) => y - x));
      expect(toTable(new Eigen(size).valuesOf(toMatrix(a)))).toEqual([values]);
      expectClose(gramOf(vectors), identity(size));
      expectClose(times(transposed(vectors), stretched), a, 5e-5);
    }
  });
});

describeKernels('blocks', () => {
  it('exponentiates to a few parts in a million, and never to 0 or infinity', () => {
    const block = new Block(1604);
    const inputs = Float32Array.from({ length: 1600 }, (_, i) => (i - 800) / 9.97);
    block.values.set([...inputs, -1e30, 1e30]);
    const { values } = block.exponentiate();
    expectClose(
      [...inputs].map((x, i) => values[i] / Math.exp(x)),
      Array(1600).fill(1),
      4e-6,
    );
    expect(Math.log(values[1600])).toBeCloseTo(-87, 3);
    expect(Math.log(values[1601])).toBeCloseTo(87, 3);
  });

  it('multiplies value by value, in place', () => {
    const [x, y] = [new Block(8), new Block(8).fill(-2)];
    x.values.set([0, 1, 2, 3, 4, 5, 6, 7]);
    expect([...x.multiply(x, y).values]).toEqual([-0, -2, -4, -6, -8, -10, -12, -14]);
  });

  it('keeps values as memory grows, and reuses freed memory as zeros', () => {
    const kept = new Block(4).fill(3);
    const first = scoped(() => new Block(4_000_000).fill(1).pointer);
    const second = new Block(8);
    expect([second.pointer, second.dot(second), kept.dot(kept)]).toEqual([first, 0, 36]);
  });
});
