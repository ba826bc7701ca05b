import { expect, it } from 'vitest';
import { Group } from '../../src/core/kernels/index.ts';
import { WeightedCoder } from '../../src/core/methods/twsc.ts';
import { expectClose, table, toMatrix, toTable } from '../kernels/reference.ts';
import { sceneScore } from './floor.ts';

it('cleans the scene in colour', () => {
  expect(sceneScore('twsc', { channels: 3 })).toBeGreaterThan(34.2);
});

it('shrinks a noisier patch more, and trusts it less', () => {
  const shape = { count: 4, patch: 4 };
  // One unit atom, whose codes make a singular value of 10.
  const patchesOf = (codes) => table(4, 16, (patch) => codes[patch] / 4);
  const coder = new WeightedCoder(shape);
  coder.noise.copy(toMatrix([[1.5, 1, 3, 8]]));
  const clean = coder.clean(new Group(shape).copy(toMatrix(patchesOf([5, -5, 5, -5]))));
  // Without its noise the singular value is √(10² − 16·1.5²) = 8, so each threshold is σ²/8.
  expectClose(toTable(clean), patchesOf([5 - 2.25 / 8, -5 + 1 / 8, 5 - 9 / 8, 0]));
  expectClose(toTable(clean.weights), [[1 / 1.5, 1, 1 / 3, 1 / 8]]);
});
