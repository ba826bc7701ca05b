import { describe, expect, it } from 'vitest';
import { addNoise, psnr, scene } from '../support/pictures.ts';
import { sceneScore } from './floor.ts';
import { denoise } from './run.ts';

const SIGMA = 25;

function stackScore(id, shape, options = {}) {
  const truth = scene({ width: 80, height: 72, ...shape });
  return psnr(denoise(id, addNoise(truth, SIGMA), SIGMA, { options }), truth);
}

describe.each([
  ['vidosat', 29.6],
  ['salt', 29.9],
])('%s', (id, floor) => {
  it('cleans a single picture', () => {
    expect(sceneScore(id)).toBeGreaterThan(floor);
  });

  it('gains from a second frame, and again from more', () => {
    const [one, two, six] = [1, 2, 6].map((depth) => stackScore(id, { depth }));
    expect(two).toBeGreaterThan(one + 1);
    expect(six).toBeGreaterThan(two + 1);
  });

  it('cleans a tiny stack in colour', () => {
    const shape = { width: 5, height: 18, depth: 3, channels: 3 };
    expect(stackScore(id, shape)).toBeGreaterThan(32);
  });
});

it("follows motion with VIDOSAT's block matching, and with SALT", () => {
  const moving = { depth: 5, drift: 3 };
  const straight = stackScore('vidosat', moving);
  expect(stackScore('vidosat', moving, { matching: true })).toBeGreaterThan(straight + 4);
  expect(stackScore('salt', moving)).toBeGreaterThan(straight + 4);
});
