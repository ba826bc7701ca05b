import { describe, expect, it } from 'vitest';
import {
  DETECTOR,
  estimateShift,
  hills,
  sigmaAt,
  SPOILERS,
} from '../../bench/support/noise-trials.ts';
import { detect, paint, photograph, repaint } from '../../bench/support/sensors.ts';
import { describeNoise, noiseWarnings } from '../../src/core/noise/describe.ts';
import { noiseModelSchema } from '../../src/core/noise/schema.ts';
import { addNoise } from '../support/pictures.ts';
import { clean, distance, landscape, measure, quantise, SIZE } from './support.ts';

const expectWithin = (value, wanted, share) =>
  expect(Math.abs(value / wanted - 1)).toBeLessThan(share);

describe('white noise', () => {
  it.each([
    [2, 1],
    [25, 1],
    [50, 1],
    [10, 3],
  ])('of σ %i in %i channels is known as white', async (sigma, channels) => {
    const model = await measure(addNoise(landscape(channels), sigma));
    expect(model).toMatchObject({ kind: 'white', faults: { hotPixels: false, stripes: [] } });
    expectWithin(model.sigma, sigma, 0.05);
  });

  it('is still white when 8 bits have clipped it', async () => {
    const model = await measure(quantise(addNoise(landscape(), 30), 8), 8);
    expect(model.kind).toBe('white');
    expectWithin(model.sigma, 30, 0.05);
  });

  it('is measured in a small picture, and around transparent samples', async () => {
    const noisy = addNoise(landscape(), 10);
    const holed = repaint(noisy, (value, x, y) => ((x >> 5) % 2 && y > 30 ? NaN : value));
    expectWithin(sigmaAt(await measure(holed), 100), 10, 0.05);
    const small = addNoise(landscape(1, { width: 32, height: 24 }), 10);
    expectWithin(sigmaAt(await measure(small), 100), 10, 0.2);
  });
});

describe('photon noise', () => {
  it.each([
    [2, 1],
    [0.5, 10],
    [20, 0.03],
  ])('of gain %d, in %d times the light, shows its gain and offset', async (gain, light) => {
    const photons = paint({ width: 256, height: 256 }, (x, y) => light * hills(x, y));
    const model = await measure(detect(photons, { gain, offset: 100, readNoise: 0 }), 16);
    expectWithin(model.photons[0].gain, gain, 0.08);
    expect(Math.abs(model.photons[0].offset - 100)).toBeLessThan(5 * gain * light);
    expect(describeNoise(model)).toMatch(/Poisson-Gaussian.*gain [\d.]+, offset [\d.]+/);
  });

  it.each(Object.keys(SPOILERS))('is not mistaken for %s', async (name) => {
    expect(await estimateShift(measure, SPOILERS[name])).toBeLessThan(0.05);
  });
});

it("calls a camera's noise coarse, and finds it strongest in the shadows", async () => {
  const model = await measure(photograph(landscape(3), 500).noisy, 8);
  expect(describeNoise(model)).toMatch(/^Coarse noise .* colour blotches/);
  expect(sigmaAt(model, 50)).toBeGreaterThan(sigmaAt(model, 160));
});

it('gives models that survive a recipe, and refuses damaged ones', async () => {
  const coarse = await measure(photograph(landscape(3), 500).noisy, 8);
  const photons = await measure(detect(paint(SIZE, hills), DETECTOR), 16);
  for (const model of [coarse, photons]) {
    expect(noiseModelSchema.parse(JSON.parse(JSON.stringify(model)))).toEqual(model);
  }
  const damages = [
    { version: 2 },
    { scales: [[1, 1]] },
    { curves: [] },
    { frequencies: [[1], [1], [1]] },
    { blank: ['a'] },
    { range: null },
  ];
  for (const damage of damages) {
    const { error } = noiseModelSchema.safeParse({ ...coarse, ...damage });
    expect(error.issues[0].path[0]).toBe(Object.keys(damage)[0]);
  }
  await expect(clean(landscape(1), 8, { model: coarse })).rejects.toThrow(/other colour channels/);
});

it('does not take the edges of a drawing for noise', async () => {
  const drawing = paint(
    SIZE,
    (x, y, _, c) => (Math.hypot(x - 80, y - 80) % 14 < 7 && x > 30 ? 40 + 60 * c : y),
    3,
  );
  expect(distance(await clean(drawing, 8), drawing)).toBeLessThan(1);
});

it.each([
  ['constant', paint(SIZE, () => 7)],
  ['wholly transparent', paint(SIZE, () => NaN)],
  [
    'tiny',
    addNoise(
      paint({ width: 7, height: 5 }, () => 100),
      10,
    ),
  ],
])('says that a %s picture cannot be measured, and leaves it alone', async (_, planes) => {
  const model = await measure(planes);
  expect(noiseWarnings(model, { hotPixels: false })).toEqual([
    expect.stringMatching(/could not be measured/),
  ]);
  expect(await clean(planes)).toEqual(planes);
});
