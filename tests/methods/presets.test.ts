import { describe, expect, it } from 'vitest';
import { createPlanes } from '../../src/core/image/planes.ts';
import { Random } from '../../src/core/random.ts';
import { addNoise, psnr, scene } from '../support/pictures.ts';
import { denoise } from './run.ts';

const PRESETS = ['fast', 'balanced', 'best'];
const SIGMA = 20;

function frameOf(stack, z) {
  const area = stack.width * stack.height;
  const channels = stack.channels.map((samples) => samples.slice(z * area, (z + 1) * area));
  return { ...stack, depth: 1, channels };
}

/** Random blobs, which repeat from frame to frame but nowhere within one. */
function texture({ depth, drift }) {
  const side = 56;
  const level = (x, y) => 60 + 140 * new Random(x >> 2, y >> 2).uniform();
  const planes = createPlanes({ width: side, height: side, depth }, 1);
  planes.channels[0].forEach((_, at, samples) => {
    const x = (at % side) + drift * Math.floor(at / side ** 2);
    const y = Math.floor(at / side) % side;
    samples[at] = (level(x + y, y) + level(x, y + 1) + level(x + 2, y + 3)) / 3;
  });
  return planes;
}

describe('the presets on a picture', () => {
  it.each([
    [10, 36.5],
    [25, 30.4],
    [50, 24.4],
  ])('keep their order at σ = %i, and pass %d dB', (sigma, floor) => {
    const truth = scene({ width: 96, height: 96 });
    const noisy = addNoise(truth, sigma);
    const [fast, balanced, best] = PRESETS.map((id) => psnr(denoise(id, noisy, sigma), truth));
    expect(fast).toBeGreaterThan(floor);
    expect(balanced).toBeGreaterThan(fast);
    expect(best).toBeGreaterThan(balanced);
  });
});

describe.each(PRESETS)('%s across planes', (id) => {
  /** The least gain, in dB, over the same frame cleaned alone: of the first, middle and last. */
  function leastGain(truth) {
    const noisy = addNoise(truth, SIGMA);
    const together = denoise(id, noisy, SIGMA);
    const gain = (z) =>
      psnr(frameOf(together, z), frameOf(truth, z)) -
      psnr(denoise(id, frameOf(noisy, z), SIGMA), frameOf(truth, z));
    return Math.min(...[0, truth.depth >> 1, truth.depth - 1].map(gain));
  }

  it.each([0, 2])('gains in every frame of a texture that drifts by %i', (drift) => {
    expect(leastGain(texture({ depth: 7, drift }))).toBeGreaterThan(2);
  });

  it('gains in a stack of two', () => {
    expect(leastGain(texture({ depth: 2, drift: 1 }))).toBeGreaterThan(0.4);
  });

  it('loses little where the frames have nothing in common', () => {
    expect(leastGain(texture({ depth: 3, drift: 64 }))).toBeGreaterThan(-0.5);
  });

  it('cleans colour', () => {
    const truth = scene({ width: 40, height: 40, depth: 3, channels: 3 });
    expect(psnr(denoise(id, addNoise(truth, SIGMA), SIGMA), truth)).toBeGreaterThan(35);
  });

  it('takes frames that are smaller than its patches', () => {
    const truth = scene({ width: 19, height: 5, depth: 3 });
    expect(psnr(denoise(id, addNoise(truth, SIGMA), SIGMA), truth)).toBeGreaterThan(30);
  });

  it.each([0, 3])('keeps a spot in frame %i, and only there', (z) => {
    const [side, height] = [48, 6 * SIGMA];
    const truth = scene({ width: side, height: side, depth: 7 });
    const stack = addNoise({ ...truth, channels: [truth.channels[0].fill(50)] }, SIGMA);
    const disc = [...Array(side * side).keys()].filter(
      (at) => Math.hypot((at % side) - 24, Math.floor(at / side) - 24) <= 2,
    );
    for (const at of disc) stack.channels[0][z * side * side + at] += height;
    const share = (planes, frame) =>
      disc.reduce((sum, at) => sum + frameOf(planes, frame).channels[0][at] - 50, 0) /
      (disc.length * height);
    const clean = denoise(id, stack, SIGMA);
    expect(share(clean, z) / share(stack, z)).toBeGreaterThan(0.85);
    expect(Math.abs(share(clean, z + 1))).toBeLessThan(0.05);
  });
});
