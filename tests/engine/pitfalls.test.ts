// Inputs that would give a wrong result without a word.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { showsMosaic } from '../../src/core/noise/defects/mosaic.ts';
import { withoutBlackLevel } from '../../src/core/restore/black-level.ts';
import { readKernel } from '../../src/engine/jobs/repair/kernel.ts';
import { FloatView } from '../../src/engine/tiling/samples.ts';
import { createPicture } from '../../src/formats/index.ts';
import {
  distance,
  paint,
  recipeWith,
  scene,
  scratch,
  startEngine,
  writePlanes,
} from './support.ts';

const size = { width: 96, height: 96 };
const MEASURING = recipeWith({ method: 'fast', sigma: undefined });

async function clean(planes, layout = {}, recipe = MEASURING) {
  const document = await startEngine({ threads: 1 }).open(
    createPicture({ ...size, ...layout }, planes),
  );
  return (await document.render(recipe)).collect();
}

describe('saved noise', () => {
  const scaled = (type, scale) =>
    paint({ ...size, type, level: (x, y) => scale * scene(x, y), sigma: 12 * scale });
  const savedAt = (scale) => ({
    ...MEASURING,
    noise: [{ version: 1, kind: 'white', range: { low: 0, high: 255 * scale }, sigma: 12 * scale }],
  });

  it.each([
    ['8 bits', '16 bits', 1, Uint16Array, 257],
    ['8 bits', 'floats', 1, Float32Array, 1 / 255],
    ['16 bits', 'floats', 257, Float32Array, 1 / 255],
    ['floats', '8 bits', 1 / 255, Uint8Array, 1],
  ])('of %s is refused for %s', async (_, __, saved, type, scale) => {
    await expect(clean([scaled(type, scale)], {}, savedAt(saved))).rejects.toThrow(
      /another bit depth/,
    );
  });

  it('suits the same values in another type, and a much brighter scene', async () => {
    const bright = paint({ ...size, type: Uint16Array, level: (x, y) => 2000 + scene(x, y) });
    for (const plane of [scaled(Float32Array, 1), bright]) {
      expect(distance((await clean([plane], {}, savedAt(1))).planes[0], plane)).toBeGreaterThan(9);
    }
  });
});

it.each([
  ['the value that the file declares', Int16Array, -9999, { noData: -9999 }],
  ['the least float', Float32Array, -3.4028234663852886e38, {}],
])('cleans around %s, which stays', async (_, type, gap, layout) => {
  const isGap = (at) => (at % 96 < 9 && at < 96 * 30) || at % 701 === 0;
  const withGaps = (sigma) =>
    paint({ ...size, type, sigma }).map((value, at) => (isGap(at) ? gap : value));
  const [result] = (await clean([withGaps(12)], layout)).planes;
  expect([...result].every((value, at) => (value === gap) === isGap(at))).toBe(true);
  expect(distance(result, withGaps(0))).toBeLessThan(4.5);
});

it('shows a method no declared no-data value, and turns no datum into one', () => {
  const box = { x: 0, y: 0, width: 2, height: 1 };
  const samples = Int16Array.of(-1, 3);
  const view = new FloatView(
    createPicture({ width: 2, height: 1, noData: -1 }, [samples]).layout,
    [0],
  );
  const planes = view.read([samples], box);
  expect([...planes.channels[0]]).toEqual([NaN, 3]);
  planes.channels[0][1] = -1.2;
  view.write(planes, { box, tile: box, frame: 0 }, samples);
  expect([...samples]).toEqual([-1, 3]);
});

it('fills a masked pixel that holds the no-data value', async () => {
  const small = { width: 16, height: 16 };
  const marks = new Uint8Array(256).fill(1, 100, 101);
  const mask = await writePlanes(join(scratch(), 'mask.tif'), small, [marks]);
  const recipe = { job: 'inpaint', settings: { mask, method: 'strollr' } };
  const { planes } = await clean(
    [marks.map((mark) => (mark ? 0 : 90))],
    { ...small, noData: 0 },
    recipe,
  );
  expect(planes[0][100]).toBe(90);
});

it("leaves a camera's frame counter as it is, and says so", async () => {
  const small = { width: 32, height: 24 };
  const frames = [8, 9, 16, 17, 18].map((count, seed) => {
    const frame = paint({ ...small, type: Uint16Array, seed });
    frame.set([0, 0, 0, count, 32, 38]);
    return frame;
  });
  const { planes, warnings } = await clean(frames, small, recipeWith({ method: 'fast' }));
  expect(planes.map((plane) => plane.slice(0, 14))).toEqual(
    frames.map((frame) => frame.slice(0, 14)),
  );
  expect(distance(planes[2].slice(14, 32), frames[2].slice(14, 32))).toBeGreaterThan(5);
  expect(warnings).toContainEqual(expect.stringContaining('frame counter'));
});

describe('a Bayer mosaic saved as grey', () => {
  const patterned = (gains) =>
    paint({
      ...size,
      type: Float32Array,
      level: (x, y) => scene(x, y) * gains[2 * (y % 2) + (x % 2)],
    });

  it('is left as it is, with advice to debayer it', async () => {
    const mosaic = patterned([0.5, 1, 1, 0.3]);
    const { planes, warnings } = await clean([mosaic]);
    expect([planes[0], warnings]).toEqual([mosaic, [expect.stringContaining('Debayer it')]]);
  });

  it.each([
    [[1, 0.6, 0.7, 1], true],
    [[1, 1, 1, 1], false],
    [[1, 0.5, 1, 0.5], false],
    [[1, 1, 0.5, 0.5], false],
    [[0.95, 1, 1, 0.93], false],
  ])('is told from stripes and faint patterns: %j', (gains, isMosaic) => {
    const plane = patterned(gains);
    expect(showsMosaic(new FloatView(createPicture(size, [plane]).layout, [0]).frame(plane))).toBe(
      isMosaic,
    );
  });
});

describe("a kernel's black level", () => {
  const gaussian = (sigma, middle) => (x, y) =>
    Math.exp(-0.5 * (Math.hypot(x - middle, y - middle) / sigma) ** 2);

  it.each([0, 3])('is subtracted from a bead, under noise of %i', async (sigma) => {
    const bead = {
      width: 25,
      height: 25,
      type: Uint16Array,
      sigma,
      level: (x, y) => 100 + 900 * gaussian(1.6, 12)(x, y),
    };
    const { spread, warnings } = await readKernel(
      await writePlanes(join(scratch(), 'bead.tif'), { width: 25, height: 25 }, [paint(bead)]),
      1,
    );
    expect(spread.weights[12 * 25 + 12] * 2 * Math.PI * 1.6 ** 2).toBeCloseTo(1, 1);
    expect(warnings).toEqual([expect.stringMatching(/black level of (100|99\.\d)/)]);
  });

  it.each([
    ['a box', () => 1],
    ['a Gaussian on black', (x, y) => Math.round(255 * gaussian(1, 7)(x, y))],
    ['a Gaussian that is cut off', gaussian(3, 7)],
    ['a very wide one', gaussian(12, 7)],
  ])('is not found in %s', (_, kernel) => {
    expect(withoutBlackLevel({ width: 15, height: 15 }, kernel)).toBeUndefined();
  });
});
