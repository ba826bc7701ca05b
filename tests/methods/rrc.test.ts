import { expect, it } from 'vitest';
import { shrinkResidual } from '../../src/core/methods/steps/rank-residual.ts';
import { sceneScore } from './floor.ts';

it('cleans the scene', () => {
  expect(sceneScore('rrc')).toBeGreaterThan(31.6);
});

it('pulls a singular value towards that of the reference, not towards 0', () => {
  const noise = { sigma: 10, strength: 1, rank: 49 };
  // Residuals that noise explains vanish, from either side.
  expect(shrinkResidual(360, 300, noise)).toBe(300);
  expect(shrinkResidual(240, 300, noise)).toBe(300);
  // A residual of 182 has a spread of √(182²/49 − 10²) = 24.
  expect(shrinkResidual(482, 300, noise)).toBeCloseTo(482 - (Math.SQRT2 * 100) / 24.2);
});
