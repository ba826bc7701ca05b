import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { cleanInLinearLight, cornerLoss, greyCast } from '../../bench/support/camera-trials.ts';
import { toImage } from '../../bench/support/planes.ts';
import { paint, photograph, repaint } from '../../bench/support/sensors.ts';
import { subtract } from '../../src/core/image/arithmetic.ts';
import { toOpponent } from '../../src/core/image/colour.ts';
import { coarsePart } from '../../src/core/image/pyramid.ts';
import { findMethod } from '../../src/core/methods/registry.ts';
import { describeNoise, noiseWarnings } from '../../src/core/noise/describe.ts';
import { Random } from '../../src/core/random.ts';
import { kindred } from '../cli/support.ts';
import { readPlanes, scratch, writePlanes } from '../engine/support.ts';
import { denoise } from '../methods/run.ts';
import { addNoise, crop, psnr } from '../support/pictures.ts';
import { shippedWeights } from '../support/weights.ts';
import { clean, distance, landscape, measure, quantise, SIZE } from './support.ts';

const weights = shippedWeights('photo');
const by = (id) => (planes, bits, settings) =>
  clean(planes, bits, { method: findMethod(id), weights, ...settings });
const photo = by('photo');
const { noisy, truth } = photograph(landscape(3), 400);
const only = (planes, channel) => ({ ...planes, channels: [planes.channels[channel]] });
const strengthOf = (planes) =>
  distance(
    planes,
    repaint(planes, () => 0),
  );

describe('the network', () => {
  const sample = (name) =>
    paint(
      { width: 48, height: 32 },
      (x, y, _, c) => weights.tensor(name, [3, 32, 48])[(32 * c + y) * 48 + x],
      3,
    );

  it('gives what PyTorch gave', () => {
    const result = denoise('photo', sample('sample.noisy'), 1);
    expect(distance(result, sample('sample.clean'))).toBeLessThan(5e-4);
    expect(distance(result, sample('sample.noisy'))).toBeGreaterThan(1e-2);
  });

  it('needs no white level', () => {
    const [small, large] = [1, 256].map((factor) =>
      denoise(
        'photo',
        repaint(sample('sample.noisy'), (value) => factor * value),
        1,
      ),
    );
    expect(
      distance(
        repaint(large, (value) => value / 256),
        small,
      ),
    ).toBeLessThan(1e-5);
  });

  it.each([
    [1, 1, 3],
    [3, 40, 1],
    [19, 17, 4],
  ])(
    'takes %i×%i pixels in %i channels, and invents nothing on a flat field',
    (width, height, count) => {
      const flat = paint({ width, height }, () => 100, count);
      expect(distance(denoise('photo-best', flat, 1), flat)).toBeLessThan(0.5);
    },
  );
});

describe('photo', () => {
  it('beats its partner, and photo-best beats it', async () => {
    const random = new Random(1);
    const leaves = Array.from({ length: 150 }, () =>
      Array.from({ length: 6 }, () => random.uniform()),
    );
    const scene = paint(
      SIZE,
      (x, y, _, c) => {
        const leaf = leaves.find(
          ([u, v, size]) => Math.hypot(x - 160 * u, y - 160 * v) < 4 + 20 * size ** 2,
        );
        return leaf ? 40 + 120 * leaf[3] + 50 * leaf[3 + c] : 110;
      },
      3,
    );
    const shot = photograph(scene, 200);
    const scores = [];
    for (const id of ['fast', 'photo', 'photo-best']) {
      scores.push(psnr(await by(id)(shot.noisy, 8), shot.truth));
    }
    expect(scores[1]).toBeGreaterThan(scores[0] + 0.3);
    expect(scores[2]).toBeGreaterThan(scores[1] + 0.05);
  });

  it('cleans a grey photograph', async () => {
    const result = await photo(only(noisy, 1), 8);
    expect(psnr(result, only(truth, 1))).toBeGreaterThan(psnr(only(noisy, 1), only(truth, 1)) + 5);
  });

  it('keeps grey neutral under heavy noise, which turns it green', async () => {
    expect(await greyCast(async (planes) => planes)).toBeGreaterThan(2);
    expect(await greyCast(photo)).toBeLessThan(2);
  });

  it('removes no more than the known noise explains', async () => {
    const model = { version: 1, kind: 'white', sigma: 0.05, range: { low: 0, high: 255 } };
    expect(distance(await photo(noisy, 32, { model }), noisy)).toBeLessThan(0.2);
  });

  it('removes more at a higher strength, and leaves colour noise at a chroma of 0', async () => {
    const removedAt = async (settings) =>
      toOpponent(subtract(noisy, await photo(noisy, 32, settings)));
    const [usual, strong, coloured] = [
      await removedAt({}),
      await removedAt({ strength: 2 }),
      await removedAt({ chroma: 0 }),
    ];
    expect(strengthOf(strong)).toBeGreaterThan(1.02 * strengthOf(usual));
    expect(strengthOf(only(coloured, 1))).toBeLessThan(0.01);
    expect(distance(only(coloured, 0), only(usual, 0))).toBeLessThan(0.01);
  });
});

describe.each(['fast', 'photo'])('%s', (id) => {
  it('does as well in linear light', async () => {
    const linear = await cleanInLinearLight(by(id), noisy);
    expect(psnr(linear, truth)).toBeGreaterThan(psnr(await by(id)(noisy, 8), truth) - 0.7);
  });

  it('leaves even grain at a lower strength, without worms or specks of colour', async () => {
    const flat = photograph(
      paint(SIZE, () => 110, 3),
      400,
    );
    const errorOf = (planes) => toOpponent(subtract(planes, flat.truth));
    const [before, left] = [
      errorOf(flat.noisy),
      errorOf(await by(id)(flat.noisy, 32, { strength: 0.7 })),
    ];
    const grain = only(left, 0);
    expect(strengthOf(grain) / strengthOf(only(before, 0))).toBeGreaterThan(0.2);
    expect(strengthOf(coarsePart(grain, { x: 0, y: 0 }, 2))).toBeLessThan(0.45 * strengthOf(grain));
    const peakOf = (planes) => Math.max(...planes.channels[0].map(Math.abs));
    expect(peakOf(grain)).toBeLessThan(0.4 * peakOf(before));
    expect(strengthOf(only(left, 2))).toBeLessThan(0.15 * strengthOf(only(before, 2)));
  });
});

describe('the measurement', () => {
  it('maps noise that rises towards the corners', async () => {
    const scene = paint(
      { width: 256, height: 256 },
      (x, y, _, c) => 120 + 30 * Math.sin(x / 19 + c) * Math.cos(y / 27),
      3,
    );
    const words = [];
    const loss = await cornerLoss(async (planes, bits) => {
      const model = await measure(planes, bits);
      words.push(describeNoise(model));
      return clean(planes, bits, { model });
    }, scene);
    expect(loss).toBeLessThan(0.3);
    expect(words.map((sentences) => /times as strong/.test(sentences))).toEqual([true, false]);
  });

  it('keeps fine texture under light noise', async () => {
    const random = new Random(2);
    const weave = paint(SIZE, () => 14 * random.normal());
    const scene = paint(
      SIZE,
      (x, y, _, c) => 110 + 15 * c + (y > 40 ? weave.channels[0][y * SIZE.width + x] : 0),
      3,
    );
    const shot = photograph(scene, 3000);
    expect(psnr(await clean(shot.noisy, 8), shot.truth)).toBeGreaterThan(
      psnr(shot.noisy, shot.truth),
    );
  });

  it('says so when texture leaves it unsure', async () => {
    const random = new Random(3);
    const turns = paint({ width: 20, height: 20 }, () => Math.PI * random.uniform()).channels[0];
    const straw = paint(
      SIZE,
      (x, y) => {
        const turn = turns[20 * (y >> 3) + (x >> 3)];
        return 128 + 12 * turn * Math.sin(0.9 * (x * Math.cos(turn) + y * Math.sin(turn)));
      },
      3,
    );
    const warningsFor = async (planes) =>
      noiseWarnings(await measure(planes, 8), { hotPixels: false });
    expect(await warningsFor(photograph(straw, 50_000).noisy)).toEqual([
      expect.stringMatching(/hard to tell/),
    ]);
    expect(await warningsFor(noisy)).toEqual([]);
  });

  it("believes noise that JPEG's rounding has made patchy", async () => {
    const shot = photograph(landscape(3), 1500);
    const raw = { ...SIZE, channels: 3 };
    const jpeg = await sharp(toImage(shot.noisy, 8).planes[0], { raw })
      .jpeg({ quality: 75 })
      .toBuffer();
    const bytes = await sharp(jpeg).raw().toBuffer();
    const compressed = paint(SIZE, (x, y, _, c) => bytes[3 * (y * SIZE.width + x) + c], 3);
    const sky = (planes) => crop(planes, { x: 90, y: 8, width: 60, height: 70 });
    const result = await clean(compressed, 8);
    expect(distance(sky(result), sky(shot.truth))).toBeLessThan(
      0.5 * distance(sky(compressed), sky(shot.truth)),
    );
  });
});

it('mends a hot photosite that demosaicing has spread, and keeps a star', async () => {
  const scene = paint(
    SIZE,
    (x, y, _, c) => {
      if (x === 40 && y === 40 && c === 0) return 255;
      return 50 + 200 * Math.exp(-((x - 100) ** 2 + (y - 100) ** 2) / 1.5);
    },
    3,
  );
  const shot = photograph(scene, 2000).noisy;
  const [kept, mended] = [await clean(shot, 8), await clean(shot, 8, { hotPixels: true })];
  const red = ({ channels }, x, y) => channels[0][y * SIZE.width + x];
  expect(red(kept, 41, 40)).toBeGreaterThan(130);
  expect(Math.max(red(mended, 40, 40), red(mended, 41, 40), red(mended, 39, 39))).toBeLessThan(65);
  expect(red(mended, 100, 100)).toBeGreaterThan(0.95 * red(kept, 100, 100));
});

it("takes photo by default for a camera's photograph alone, and says so", async () => {
  const folder = scratch();
  const [rgb] = toImage(noisy, 8).planes;
  const [grey] = toImage(only(noisy, 1), 8).planes;
  const write = (name, planes, metadata) =>
    writePlanes(join(folder, 'in', name), SIZE, planes, metadata);
  await write('camera.tif', [rgb]);
  await write('grey.tif', [grey]);
  await write('stack.tif', [rgb, rgb]);
  await write('calibrated.tif', [rgb], { pixelSize: { x: 0.2, y: 0.2, unit: 'µm' } });
  await write('white.tif', toImage(quantise(addNoise(landscape(3), 10), 8), 8).planes);
  const exif = { IFD2: { FNumber: '28/10', ISOSpeedRatings: '6400' } };
  const png = sharp(grey, { raw: { ...SIZE, channels: 1 } })
    .toColourspace('b-w')
    .withExif(exif)
    .png();
  writeFileSync(join(folder, 'in', 'monochrome.png'), await png.toBuffer());

  const taken = async (...flags) => {
    const { stdout } = await kindred(folder, ['denoise', ...flags, '--json', '--threads', '1']);
    return JSON.parse(stdout).map(
      ({ settings, usedWeights }) => `${settings.method} ${usedWeights}`,
    );
  };
  const [trained, plain] = ['photo true', 'balanced false'];
  expect(await taken('in', '-o', 'out')).toEqual([plain, trained, plain, trained, plain, plain]);
  expect(await taken('in/camera.tif', '-o', 'told.tif', '--sigma', '8')).toEqual([plain]);
  await taken('in/camera.tif', '-o', 'named.tif', '--preset', 'photo');
  expect(await readPlanes(join(folder, 'named.tif'))).toEqual(
    await readPlanes(join(folder, 'out', 'camera.tif')),
  );
});
