import { expect, it } from 'vitest';
import { addNoise, psnr } from '../support/pictures.ts';
import { denoise } from './run.ts';
import { waves } from './waves.ts';

it('cleans several textures better with several transforms than with one', () => {
  const truth = waves(40, [
    [0.9, 0.6],
    [0.7, -0.8],
    [1.1, 0.3],
    [0.5, 1],
  ]);
  const score = (transforms) =>
    psnr(denoise('octobos', addNoise(truth, 12), 12, { options: { transforms } }), truth);
  expect(score(4)).toBeGreaterThan(score(1) + 0.25);
});
