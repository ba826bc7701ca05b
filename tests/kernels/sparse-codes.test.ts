import { expect, it } from 'vitest';
import {
  Cholesky,
  Codes,
  dctMatrix,
  Matrix,
  orthonormalise,
  Overlay,
  Raster,
  Signals,
} from '../../src/core/kernels/index.ts';
import {
  describeKernels,
  expectClose,
  identity,
  randomTable,
  sum,
  table,
  times,
  toMatrix,
  toTable,
  transposed,
} from './reference.ts';

const toCodes = (rows) => new Codes(rows.length, rows[0].length).copy(toMatrix(rows));
const energy = (values) => sum(values.map((value) => value ** 2));

describeKernels('the polar factor', () => {
  it.each([
    [1, 1, 1],
    [7, 7, 1e-9],
    [29, 64, 1],
    [36, 36, 1e3],
  ])('of %i×%i is orthonormal and nearest, given the guess %d', (rows, columns, guess) => {
    const a = randomTable(rows, columns);
    const q = toTable(orthonormalise(toMatrix(a), guess));
    expectClose(times(q, transposed(q)), identity(rows));
    // A = P·Q with P symmetric and positive definite singles Q out.
    const p = times(a, transposed(q));
    expectClose(p, transposed(p), 1e-4);
    expectClose(times(p, q), a, 1e-4);
    expect(new Cholesky(rows).factor(toMatrix(p))).toBe(true);
  });

  it('resolves singular values that span five decades', () => {
    const q = toTable(dctMatrix(16));
    const graded = q.map((row, i) => row.map((value) => value * 10 ** (-i / 3)));
    expectClose(toTable(orthonormalise(toMatrix(graded), 1e-5)), q, 1e-3);
  });
});

describeKernels('sparse codes', () => {
  const rows = randomTable(5, 29);

  it('drops the entries below a limit', () => {
    const codes = toCodes(rows);
    const expected = rows.map((row) => row.map((value) => (Math.abs(value) < 1 ? 0 : value)));
    const counts = rows.map((_, row) => codes.dropBelow(row, 1));
    expect(toTable(codes)).toEqual(expected);
    expect(counts).toEqual(expected.map((row) => row.filter(Boolean).length));
  });

  it.each([
    [1e-9, 29],
    [5, 29],
    [5, 3],
    [1000, 29],
  ])('keeps the fewest entries for an error of %d, and at most %i', (budget, most) => {
    const codes = toCodes(rows);
    rows.forEach((values, row) => {
      const sizes = values.map(Math.abs).sort((a, b) => b - a);
      let count = 0;
      while (count < most && energy(sizes.slice(count)) > budget) count++;
      const left = energy(sizes.slice(count));
      expect(codes.dropWithin(row, budget, most)).toBeCloseTo(count + left / (left + budget), 4);
      const kept = values.map((value) => (Math.abs(value) >= sizes[count - 1] ? value : 0));
      expect(toTable(codes)[row]).toEqual(kept);
    });
  });
});

describeKernels('signals', () => {
  const shape = { width: 17, height: 16, depth: 4 };
  const samples = Float32Array.from(randomTable(1, 17 * 16 * 4)[0]);

  it.each([
    [8, 1],
    [6, 3],
    [7, 4],
  ])('of %i-pixel patches in %i slices go to their codes and back', (patch, slices) => {
    const raster = Raster.from(samples, shape);
    const places = table(3, slices, (i, z) => [4 * i + 1, 3 * i + (z % 2), z]);
    const positions = Int32Array.from(places.flat(), (place) => raster.position(...place));
    const signals = new Signals(8, { patch, slices }).gather(raster, positions);
    const centred = places.map((signal) => {
      const values = signal.flatMap(([x, y, z]) =>
        table(patch, patch, (i, j) => raster.get(x + j, y + i, z)).flat(),
      );
      const mean = sum(values) / values.length;
      return values.map((value) => value - mean);
    });
    expectClose(toTable(signals).slice(0, 3), centred);

    const atoms = dctMatrix(slices, patch, patch);
    const size = atoms.rows;
    const codes = new Codes(8, size).product(signals, new Matrix(size, size).transpose(atoms));
    const correlation = new Matrix(size, size);
    for (let row = 0; row < 3; row++) {
      signals.correlate(row, codes, correlation);
      signals.decode(row, codes, atoms);
      signals.weights.put(row, row + 1);
    }
    expectClose(toTable(correlation), times(transposed(toTable(codes).slice(0, 3)), centred));

    const [overlay, out] = [new Overlay(raster, patch), new Raster(shape)];
    overlay.add(signals);
    overlay.finish(out);
    const isCovered = (at) =>
      places.flat().some(([x, y, z]) => {
        const offsets = [(at % 17) - x, (Math.floor(at / 17) % 16) - y];
        return Math.floor(at / 272) === z && offsets.every((i) => i >= 0 && i < patch);
      });
    expectClose([...out.toSamples()], [...samples.map((value, at) => (isCovered(at) ? value : 0))]);
  });
});
