import { describe, expect, it } from 'vitest';
import { detect, paint, repaint, samplesWhere } from '../../bench/support/sensors.ts';
import {
  bandErrors,
  bands,
  bestBlur,
  blur,
  countPhotons,
  psnrOf,
  repeated,
  scan,
  sCmos,
  tissue,
} from '../../bench/support/specimens.ts';
import { bestF1, calcium, lightKept, noiseKept, spotField } from '../../bench/support/spots.ts';
import { mean } from '../../src/core/image/statistics.ts';
import { describeNoise } from '../../src/core/noise/describe.ts';
import { boundByHalfSize } from '../../src/core/noise/measure/half-size.ts';
import { noiseModelSchema } from '../../src/core/noise/schema.ts';
import { Random } from '../../src/core/random.ts';
import { addNoise } from '../support/pictures.ts';
import { addCoarseNoise, clean, distance, landscape, measure } from './support.ts';

const SMALL = { width: 96, height: 96 };
const frame = tissue({ width: 192, height: 192 });
const movie = repeated(tissue(SMALL), 12);

describe('beside a tuned blur', () => {
  it.each([
    ['a frame of 0.01 photons', () => countPhotons(frame, 0.01), -0.1],
    ['a frame of 0.1 photons', () => countPhotons(frame, 0.1), 0],
    ['a frame that trails along its rows', () => scan(frame, 0.6), 0.5],
    ['a movie of 0.3 photons', () => countPhotons(movie, 0.3), 0.8],
    ['a movie with a fixed pattern', () => sCmos(SMALL, true)(movie), 0],
  ])('%s holds its own', async (_, expose, gain) => {
    const exposure = expose();
    expect(
      psnrOf(await clean(exposure.noisy), exposure.truth) - bestBlur(exposure),
    ).toBeGreaterThan(gain);
  });
});

describe('measuring', () => {
  it('knows five flat bands for photon noise, and cleans each', async () => {
    const noisy = detect(bands({ width: 320, height: 96 }), { gain: 6, offset: 100, readNoise: 4 });
    const model = await measure(noisy, 16);
    expect(model.photons[0].gain).toBeCloseTo(6, 0);
    const { noise, shift } = bandErrors(await clean(noisy, 16, { model }), noisy, 100);
    expect(noise).toBeLessThan(0.25);
    expect(shift).toBeLessThan(0.01);
  });

  it('finds a trail along the rows, but not in noise that is white, or spread both ways', async () => {
    const model = await measure(scan(frame, 0.5).noisy);
    expect(model.trail[0]).toBeCloseTo(0.5, 1);
    expect(describeNoise(model)).toMatch(/Photon noise.*trails along the rows/);
    expect(noiseModelSchema.safeParse(model).success).toBe(true);
    expect(noiseModelSchema.safeParse({ ...model, trail: [0.9, 0.2] }).success).toBe(false);
    expect(await measure(scan(frame, 0).noisy)).not.toHaveProperty('trail');
    expect(await measure(addCoarseNoise(landscape(), 10, [2, 2]))).not.toHaveProperty('trail');
  });

  it("tells a camera's fixed pattern from fine detail of the specimen", async () => {
    expect((await measure(sCmos(SMALL, true)(movie).noisy)).pattern).toBeCloseTo(4, 0);
    expect(await measure(sCmos(SMALL, false)(movie).noisy)).not.toHaveProperty('pattern');
    const random = new Random(5);
    const texture = blur(
      paint(SMALL, () => 100 + 120 * random.normal()),
      0.65,
    );
    const model = await measure(addNoise(repeated(texture, 8), 10));
    expect(model).not.toHaveProperty('pattern');
    expect(model.sigma).toBeCloseTo(10, 0);
  });

  it('holds coarse noise to what half size shows, and never raises it', async () => {
    // A sum of 3×3 draws has three times a sample's σ in the broadest detail.
    const noisy = addCoarseNoise(landscape(), 10, [3, 3]);
    const model = await measure(noisy, 8);
    const { scales } = boundByHalfSize({ ...model, scales: [[1], [5], [6]] }, [noisy]);
    expect(scales[0]).toEqual([1]);
    for (const [sigma] of scales.slice(1)) expect(Math.abs(sigma - 3)).toBeLessThan(0.7);
  });

  it('does not take a mask of specks, or thin lines, for photons', async () => {
    const random = new Random(6);
    const specks = paint(SMALL, () => (random.uniform() < 0.03 ? 255 : 0));
    const lines = paint(SMALL, (x) => (x % 24 === 5 ? 100 + x : 0));
    for (const drawing of [specks, lines])
      expect(await measure(drawing, 8)).not.toHaveProperty('photons');
  });
});

it('gives whole-number frames whose mean is better than that of the raw ones', async () => {
  const { noisy, truth } = countPhotons(movie, 0.3);
  const [after, before] = [await clean(noisy, 16), noisy].map((planes) =>
    psnrOf(blur(planes, 0, 20), truth),
  );
  expect(after - before).toBeGreaterThan(3);
});

it('keeps the brightness of each frame under a lamp that flickers', async () => {
  const lit = paint({ width: 64, height: 64, depth: 8 }, (_x, _y, z) => 100 + (z % 2));
  const noisy = addNoise(lit, 20);
  const model = { version: 1, kind: 'white', sigma: 20, range: { low: 0, high: 255 } };
  const change = repaint(
    await clean(noisy, 32, { model }),
    (value, x, y, z) => value - noisy.channels[0][(z * 64 + y) * 64 + x],
  );
  for (const at of [0, 3, 4])
    expect(mean(samplesWhere(change, (_x, _y, z) => z === at))).toBeCloseTo(0, 2);
});

describe('keeping spots', () => {
  it('gives faint ones their light back, and finds them as well as the raw frame does', async () => {
    const field = spotField({ side: 256, frames: 1, ground: 20, step: Infinity });
    const [plain, kept] = [
      await clean(field.noisy),
      await clean(field.noisy, 32, { keepSpots: true }),
    ];
    expect(lightKept(plain, field)[1]).toBeLessThan(0.7);
    expect(lightKept(kept, field)[1]).toBeGreaterThan(0.8);
    expect(noiseKept(kept, field)).toBeLessThan(1 / 3);
    expect(bestF1(kept, field)[1]).toBeGreaterThan(bestF1(field.noisy, field)[1] - 0.02);
  });

  it('does so for spots that move, without making them harder to find', async () => {
    const field = spotField({ side: 96, frames: 12, ground: 20, step: 1.5 });
    const kept = await clean(field.noisy, 32, { keepSpots: true });
    expect(lightKept(kept, field)[1]).toBeGreaterThan(0.8);
    expect(bestF1(kept, field)[1]).toBeGreaterThan(bestF1(field.noisy, field)[1] + 0.05);
  });

  it('keeps the height and the onset of a transient', async () => {
    const { noisy, kept } = calcium({ side: 96, frames: 16, photons: 2 });
    const raw = kept(noisy, 1.5);
    const result = kept(await clean(noisy, 32, { keepSpots: true }), 1.5);
    expect(result.height).toBeGreaterThan(0.85 * raw.height);
    expect(result.early).toBeLessThan(raw.early + 0.05);
    // Even by default, the filter that knows only the usual does not flatten it.
    expect(kept(await clean(noisy), 1.5).height).toBeGreaterThan(0.58 * raw.height);
  });

  it('keeps the brightness of stars in colour, under coarse noise', async () => {
    const fromStar = (x, y) => Math.hypot((x % 24) - 12, (y % 24) - 12);
    const sky = paint(
      { width: 144, height: 144 },
      (x, y, _, c) => 60 + (40 - 8 * c) * Math.exp(-0.4 * fromStar(x, y) ** 2),
      3,
    );
    const noisy = addCoarseNoise(sky, 12, [2, 2]);
    const light = (planes) => mean(samplesWhere(planes, (x, y) => fromStar(x, y) < 2.5)) - 60;
    const result = await clean(noisy, 32, { keepSpots: true });
    expect(light(result) / light(noisy)).toBeGreaterThan(0.8);
    expect(distance(result, sky)).toBeLessThan(0.4 * distance(noisy, sky));
  });
});
