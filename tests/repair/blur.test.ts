import { describe, expect, it } from 'vitest';
import { namedSpread } from '../../src/core/restore/point-spread.ts';
import { shrinkage } from '../../src/core/restore/sparse-priors.ts';
import { readKernel } from '../../src/engine/jobs/repair/kernel.ts';
import { distance, paint } from '../engine/support.ts';
import { scene } from '../support/pictures.ts';
import { file, planned, repaired } from './support.ts';

const size = { width: 56, height: 48 };
const [world] = scene({ width: 96, height: 96 }).channels;
const inWorld = (x, y) => world[(y + 2) * 96 + x + 8];
const wrapped = (x, y) => inWorld((x + 56) % 56, (y + 48) % 48);
const truth = paint({ ...size, level: inWorld, sigma: 0, type: Float32Array });

/** A shake with a corner in it, so that a kernel turned the wrong way does harm. */
const SHAKE = [
  [-2, -2],
  [-1, -2],
  [0, -2],
  [0, -1],
  [0, 0],
  [1, 1],
  [2, 2],
];
const shake = new Uint8Array(25);
for (const [x, y] of SHAKE) shake[(y + 2) * 5 + x + 2] = 200;
const shaken = (source, scale = 1) => {
  const level = (x, y) => SHAKE.reduce((sum, [u, v]) => sum + source(x - u, y - v) / 7, 0);
  return paint({ ...size, level, sigma: 1, type: Float32Array }).map((value) => value * scale);
};

describe('deblurring', () => {
  const deblurred = async (blurred, sigma) => {
    const kernel = await file('kernel.png', { width: 5, height: 5 }, shake);
    return (await repaired(await file('a.tif', size, blurred), { blur: kernel, sigma })).plane;
  };

  it.each([
    ['lets the world beyond leak in', inWorld, 3],
    ['wraps around', wrapped, 6],
  ])('undoes a shake that %s', async (_, source, gain) => {
    const blurred = shaken(source);
    expect(distance(await deblurred(blurred), truth)).toBeLessThan(distance(blurred, truth) / gain);
  });

  it('scales with the file', async () => {
    const [large, small] = [
      await deblurred(shaken(inWorld), 1),
      await deblurred(shaken(inWorld, 1e-3), 1e-3),
    ];
    expect(
      distance(
        small.map((value) => value * 1e3),
        large,
      ),
    ).toBeLessThan(0.5);
  });

  it('leaves a constant colour that is smaller than its kernel', async () => {
    const plane = Uint8Array.from({ length: 18 }, (_, at) => [200, 90, 10][at % 3]);
    const path = await file('a.png', { width: 3, height: 2 }, plane);
    expect((await repaired(path, { blur: 'box:9' })).plane).toEqual(plane);
  });
});

describe('a kernel', () => {
  it('is named by its σ or its side', () => {
    const { width, weights } = namedSpread('gaussian:1.5');
    const variance = weights.reduce(
      (sum, weight, at) => sum + weight * ((at % width) - (width >> 1)) ** 2,
      0,
    );
    expect(variance).toBeCloseTo(2.25, 2);
    expect([...namedSpread('box:2').weights]).toEqual([0.25, 0.25, 0.25, 0.25]);
  });

  it.each([
    'gaussian:',
    'gaussian:0',
    'gaussian:-1',
    'gaussian:1,6',
    'gaussian:17',
    'box:2.5',
    'box:0',
    'box:130',
  ])('cannot be %s', (name) => expect(() => namedSpread(name)).toThrow(/must be/));

  it('turns with the picture, around its middle', async () => {
    const kernel = await file('k.png', { width: 2, height: 1 }, Uint8Array.of(1, 3));
    const weights = Float32Array.of(0, 0.75, 0.25);
    expect((await readKernel(kernel, 6)).spread).toEqual({ width: 1, height: 3, weights });
  });

  it.each([
    ['do not add up to a positive number', 3, [new Uint8Array(3)]],
    ['do not add up to a positive number', 2, [Float32Array.of(1, NaN)]],
    ['the limit is 129', 130, [new Uint8Array(130).fill(1)]],
    ['has 2 planes', 1, [Uint8Array.of(1), Uint8Array.of(1)]],
  ])('is refused with "%s"', async (problem, width, planes) => {
    const kernel = await file('k.tif', { width, height: 1 }, ...planes);
    await expect(planned(await file('a.tif', size, truth), { blur: kernel })).rejects.toThrow(
      problem,
    );
  });
});

it.each([0.6, 0.8, 1])('shrinks to the least cost under an ℓp norm of %f', (p) => {
  const candidates = Array.from({ length: 4000 }, (_, at) => at / 100);
  for (const size of [1, 4, 12, 35]) {
    const costs = candidates.map((a) => (size - a) ** 2 / 2 + 6 * a ** p);
    expect(size * shrinkage(size, 6, p)).toBeCloseTo(
      candidates[costs.indexOf(Math.min(...costs))],
      1,
    );
  }
});
