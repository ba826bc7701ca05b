import { expect, it } from 'vitest';
import { Random } from '../../src/core/random.ts';
import { interpolateGaps } from '../../src/core/image/interpolate.ts';
import { fillTile } from '../../src/core/restore/repair.ts';
import { psnr, scene } from '../support/pictures.ts';
import { sceneScore } from './floor.ts';

it('cleans the scene better with both priors than with either alone', () => {
  const [lowRank, both, sparse] = [{ sparsity: 0 }, {}, { sparsity: 1 }].map((options) =>
    sceneScore('strollr', { options }),
  );
  expect(both).toBeGreaterThan(33.5);
  expect(both).toBeGreaterThan(Math.max(lowRank, sparse) + 0.2);
  expect(Math.min(lowRank, sparse)).toBeGreaterThan(31);
});

it('fills half the pixels far better than a membrane', () => {
  const truth = scene({ width: 72, height: 64 });
  const random = new Random(1);
  const missing = Uint8Array.from(truth.channels[0], () => random.below(2));
  const holed = truth.channels[0].map((value, at) => (missing[at] ? NaN : value));
  const guessed = { ...truth, channels: [interpolateGaps(holed, truth)] };
  const [gaps] = fillTile(guessed, {
    method: 'strollr',
    missing,
    range: { low: 0, high: 255 },
    origin: { x: 0, y: 0 },
    checkpoint() {},
  }).channels;
  const filled = truth.channels[0].map((value, at) => (missing[at] ? gaps[at] : value));
  expect(psnr({ channels: [filled] }, truth)).toBeGreaterThan(psnr(guessed, truth) + 3.5);
});
