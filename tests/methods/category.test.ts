import { expect, it } from 'vitest';
import { createPlanes } from '../../src/core/image/planes.ts';
import { addNoise, crop, psnr } from '../support/pictures.ts';
import { denoise } from './run.ts';

const SIZE = { width: 48, height: 40 };
const SIGMA = 40;

/** A speckle that repeats nothing of itself, so that only an example can tell it from noise. */
function speckle(seed, size = { width: 120, height: 48 }) {
  const flat = createPlanes(size, 1);
  flat.channels[0].fill(128);
  return addNoise(flat, 30, seed);
}

const view = (seed, x, y) => crop(speckle(seed), { x, y, ...SIZE });
const truth = view(2, 4, 4);
const noisy = addNoise(truth, SIGMA);
const scoreWith = (pictures) =>
  psnr(denoise('category', noisy, SIGMA, { examples: { pictures, whole: SIZE } }), truth);
const alone = psnr(denoise('balanced', noisy, SIGMA), truth);

it('takes detail from an example that is shifted and lit otherwise, among many others', () => {
  const dim = truth.channels[0].map((value) => 20 + 0.5 * value);
  const others = Array.from({ length: 60 }, (_, index) => view(10 + index, 0, 0));
  expect(scoreWith([view(2, 6, 3)])).toBeGreaterThan(alone + 1.5);
  expect(scoreWith([...others, { ...truth, channels: [dim] }])).toBeGreaterThan(alone + 1.5);
});

it('loses little to examples of something else', () => {
  expect(scoreWith([view(3, 0, 0), view(4, 0, 0)])).toBeGreaterThan(alone - 1);
});

it('looks where the tile lies in the picture', () => {
  const whole = speckle(2);
  const part = crop(whole, { x: 70, y: 8, ...SIZE });
  const examples = { pictures: [whole], whole };
  const scoreAt = (origin) =>
    psnr(denoise('category', addNoise(part, SIGMA), SIGMA, { examples, origin }), part);
  expect(scoreAt({ x: 70, y: 8 })).toBeGreaterThan(scoreAt({ x: 0, y: 0 }) + 2);
});
