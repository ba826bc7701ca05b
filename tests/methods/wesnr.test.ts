import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mapChannels } from '../../src/core/image/arithmetic.ts';
import { fromOpponent, toOpponent } from '../../src/core/image/colour.ts';
import { Random } from '../../src/core/random.ts';
import { cleaned, distance, paint, scratch, startEngine, writePlanes } from '../engine/support.ts';
import { addNoise, psnr, scene } from '../support/pictures.ts';
import { denoise } from './run.ts';

const size = { width: 64, height: 64 };
const truth = scene(size);

function struck(planes, share, level) {
  const random = new Random(2);
  return mapChannels(addNoise(planes, 10), (samples) =>
    samples.map((value) => (random.uniform() < share ? level(random) : value)),
  );
}
const saltOrPepper = (random) => 255 * random.below(2);

it.each([
  ['salt and pepper', 0.3, saltOrPepper, 29.5],
  ['a little salt and pepper', 0.02, saltOrPepper, 32],
  ['salt and pepper at other levels', 0.3, (random) => (random.below(2) ? 301.5 : -17.25), 29.5],
  ['impulses of any value', 0.15, (random) => 255 * random.uniform(), 24.5],
])('gives no weight to %s', (_, share, level, floor) => {
  expect(psnr(denoise('wesnr', struck(truth, share, level), 10), truth)).toBeGreaterThan(floor);
});

it('finds the impulses that strike one colour', () => {
  const colour = mapChannels(scene({ ...size, channels: 3 }), (_, c) =>
    truth.channels[0].map((value) => value * (1 - c / 5)),
  );
  const clean = denoise('wesnr', toOpponent(struck(colour, 0.3, saltOrPepper)), 10);
  expect(psnr(fromOpponent(clean), colour)).toBeGreaterThan(31);
});

it.each([0, 0.3])('finds σ by itself in a file with a share of %f struck', async (share) => {
  const random = new Random(3);
  const noisy = paint(size).map((value) =>
    random.uniform() < share ? saltOrPepper(random) : value,
  );
  const path = await writePlanes(join(scratch(), 'a.png'), size, [noisy]);
  const [clean] = await cleaned(startEngine(), path, { method: 'wesnr', sigma: undefined });
  expect(distance(clean, paint({ ...size, sigma: 0 }))).toBeLessThan(4);
});

it('keeps a blown highlight, though it has the level of salt', () => {
  const noisy = struck(truth, 0.2, saltOrPepper);
  const isBlown = (at) => truth.channels[0][at] === 215;
  const blown = mapChannels(noisy, (samples) =>
    samples.map((value, at) => (isBlown(at) && value ? 255 : value)),
  );
  expect(denoise('wesnr', blown, 10).channels[0][24 * 64 + 26]).toBeGreaterThan(252);
});
