import { expect, it } from 'vitest';
import { Raster, scoped } from '../../src/core/kernels/index.ts';
import { matchesAt } from '../../src/core/methods/steps/patch-places.ts';
import { shrinkRankResiduals, shrinkResidual } from '../../src/core/methods/steps/rank-residual.ts';
import { sum, table } from '../kernels/reference.ts';
import { plainTile } from './waves.ts';

it('pulls a singular value towards that of the reference, not towards 0', () => {
  const noise = { sigma: 10, strength: 1, rank: 49 };
  // Residuals that noise explains vanish, from either side.
  expect(shrinkResidual(360, 300, noise)).toBe(300);
  expect(shrinkResidual(240, 300, noise)).toBe(300);
  // A residual of 182 has a spread of √(182²/49 − 10²) = 24.
  expect(shrinkResidual(482, 300, noise)).toBeCloseTo(482 - (Math.SQRT2 * 100) / 24.2);
});

it("leaves a group its reference's energy, in noise that would take all of it", () => {
  // One patch above the other. Each has a pixel of its own, so all are equally akin.
  const [patch, count] = [4, 8];
  const patches = table(count, patch ** 2, (row, pixel) => (row === pixel ? 8 : 0));
  const centred = (rows) =>
    rows.map((row) => row.map((value, at) => value - sum(rows.map((one) => one[at])) / count));
  const energy = (rows) => sum(rows.flat().map((value) => value ** 2));
  const reference = table(count, patch ** 2, (last, pixel) =>
    sum(
      centred(patches)
        .slice(0, last + 1)
        .map((row) => row[pixel] / count),
    ),
  );

  const left = scoped(() => {
    const raster = Raster.from(Float32Array.from(patches.flat()), {
      width: patch,
      height: patch * count,
      depth: 1,
    });
    const matches = [matchesAt(patches.map((_, row) => raster.position(0, patch * row)))];
    shrinkRankResiduals(raster, plainTile(50), { patch, count, matches, sigma: 50, strength: 1 });
    const samples = raster.toSamples();
    return table(count, patch ** 2, (row, pixel) => samples[row * patch ** 2 + pixel]);
  });
  expect(energy(centred(left)) / energy(reference)).toBeCloseTo(1, 2);
});
