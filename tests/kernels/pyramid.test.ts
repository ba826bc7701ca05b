import { expect, it } from 'vitest';
import { addDoubled, BlockGrid, blockSpectra, halved } from '../../src/core/kernels/index.ts';
import { CurveStabiliser } from '../../src/core/noise/stabilise/stabiliser.ts';
import {
  dctAtoms,
  describeKernels,
  expectClose,
  randomTable,
  sum,
  table,
  times,
  transposed,
  rowsOf,
  toRaster,
} from './reference.ts';

const held = (rows, x, y) =>
  rows[Math.min(Math.max(y, 0), rows.length - 1)][Math.min(Math.max(x, 0), rows[0].length - 1)];

describeKernels('the path of a photograph', () => {
  it.each([
    [1, 1, 0, 0],
    [13, 6, 1, 0],
    [16, 7, 0, 3],
    [47, 4, 5, 1],
  ])('halves and doubles %i×%i samples that start at %i, %i', (width, height, x, y) => {
    const rows = randomTable(height, width);
    const [left, top] = [x & 1, y & 1];
    const means = table((top + height + 1) >> 1, (left + width + 1) >> 1, (j, i) =>
      sum(
        [0, 1, 2, 3].map((at) => held(rows, 2 * i - left + (at & 1), 2 * j - top + (at >> 1)) / 4),
      ),
    );
    const half = halved(toRaster(rows), { x, y });
    expectClose(rowsOf(half), means);

    const taps = (at) => [
      [at >> 1, 0.75],
      [(at >> 1) + (at & 1 ? 1 : -1), 0.25],
    ];
    const doubled = table(height, width, (j, i) =>
      sum(
        taps(j + top).flatMap(([v, a]) =>
          taps(i + left).map(([u, b]) => a * b * held(means, u, v)),
        ),
      ),
    );
    const result = addDoubled(toRaster(rows), half, { x, y }, -2);
    expectClose(
      rowsOf(result),
      table(height, width, (j, i) => rows[j][i] - 2 * doubled[j][i]),
    );
    expect(result.values.filter((value) => value !== 0).length).toBe(width * height);
  });

  it('stabilises as the curve does for one value, and restores the mean', () => {
    const stabiliser = new CurveStabiliser([
      { level: 10, sigma: 2 },
      { level: 50, sigma: 7 },
      { level: 90, sigma: 5 },
      { level: 200, sigma: 9 },
    ]);
    const levels = table(2, 37, (j, i) => -20 + 8 * i + j);
    const stable = stabiliser.stabilise(toRaster(levels), 3);
    expectClose(
      rowsOf(stable),
      levels.map((row) => row.map((level) => 3 * stabiliser.forward(level))),
    );
    const meanOf = (level) =>
      sum(
        [-1, 0, 0, 0, 0, 1].map(
          (z) => stabiliser.inverse(stabiliser.forward(level) + z * Math.sqrt(3)) / 6,
        ),
      );
    expectClose(
      rowsOf(stabiliser.restore(stable, { sigma: 3, removed: 1 })),
      levels.map((row) => row.map(meanOf)),
    );
  });

  it('takes the DCT of a block, by columns', () => {
    const rows = randomTable(11, 13);
    const block = rows.slice(2, 10).map((row) => row.slice(3, 11));
    const expected = transposed(times(times(dctAtoms(8), block), transposed(dctAtoms(8))));
    expectClose([...blockSpectra(Float32Array.from(rows.flat()), 13, [2 * 13 + 3])], expected);
  });

  it('overlaps blocks so that a gain of 1 gives the samples back', () => {
    const rows = randomTable(24, 30);
    const [source, out] = [toRaster(rows), toRaster(table(24, 30, () => 0))];
    new BlockGrid(source, { x: 2, y: 4 }).addFiltered(out, source, Array(64).fill(1));
    const inside = (all) => all.slice(4, -4).map((row) => row.slice(6, -4));
    expectClose(inside(rowsOf(out)), inside(rows));
  });
});
