import { describe, expect, it } from 'vitest';
import { BAYER, type Camera, LEVELS, X_TRANS } from '../../bench/support/cameras.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../src/core/denoise/settings.ts';
import { Random } from '../../src/core/random.ts';
import { develop } from '../../src/core/raw/develop.ts';
import { patternFrom } from '../../src/core/raw/sensor.ts';
import { scratchFolder } from '../formats/support/files.ts';
import { startEngine } from '../engine/support.ts';
import { leaves } from '../support/leaves.ts';
import { colourfulScene, developed, psnrOf, takePhotograph } from './support.ts';

const scratch = scratchFolder();
const scene = colourfulScene();
const [truth] = scene.planes;
const { width, height } = scene;
let count = 0;

async function clean(
  camera: Camera,
  settings: Partial<Settings> = {},
  { tileSide = 0, of = scene } = {},
) {
  const path = takePhotograph(scratch(`${count++}.dng`), camera, of);
  const engine = startEngine({ threads: 1 });
  const document = await engine.open(path);
  const recipe = { settings: { ...DEFAULT_SETTINGS, method: 'fast', ...settings } };
  const rendering = await document.render(recipe, { tileSide: tileSide || undefined });
  const { planes, ...findings } = await rendering.collect().finally(() => document.close());
  const { sensor } = document.layout;
  const shown = Float32Array.from(develop(planes[0], sensor!), (value) => value / 257);
  return { ...findings, path, sensor: sensor!, samples: planes[0], shown };
}

describe('a mosaic', () => {
  it.each([
    ['Bayer that starts with green', patternFrom(BAYER, { x: 1, y: 0 })],
    ['X-Trans from another corner', patternFrom(X_TRANS, { x: 1, y: 0 })],
  ])('of %s is cleaned, with no seams', async (_, pattern) => {
    const whole = await clean({ pattern });
    expect(psnrOf(await developed(whole.path), truth)).toBeLessThan(21);
    expect(psnrOf(whole.shown, truth)).toBeGreaterThan(28);
    const tiled = await clean({ pattern }, {}, { tileSide: 80 });
    expect(psnrOf(tiled.shown, whole.shown)).toBeGreaterThan(42);
  });

  it('has its noise measured, or taken from its profile', async () => {
    const gain = (4 * (LEVELS.white - LEVELS.black)) / 150;
    const smooth = { ...scene, planes: [truth.map((_, at) => 20 + (Math.floor(at / 3) % width))] };
    const gainOf = async (camera: Camera) => {
      const [model] = (await clean(camera, {}, { of: smooth })).noise!;
      return model.kind === 'shaped' ? model.photons![0].gain / gain : NaN;
    };
    expect(Math.abs((await gainOf({})) - 1)).toBeLessThan(0.15);
    expect(await gainOf({ hasProfile: true })).toBeCloseTo(1, 3);
  });

  it('that saw no light comes out black, not navy', async () => {
    const dark = { ...scene, planes: [truth.map(() => 0)] };
    const { samples, sensor } = await clean({ hasProfile: true }, {}, { of: dark });
    const photon = (sensor.white - sensor.black) / 150;
    const level = samples.reduce((sum: number, value) => sum + value, 0) / samples.length;
    expect(Math.abs(level - sensor.black)).toBeLessThan(0.2 * photon);
  });

  it('keeps a blown highlight at white', async () => {
    const spoil = (samples: Uint16Array) => {
      for (let y = 20; y < 50; y++) samples.fill(LEVELS.white, y * width + 20, y * width + 50);
    };
    const { samples, sensor } = await clean({ spoil });
    const row = samples.subarray(3 * (35 * width + 26), 3 * (35 * width + 44));
    expect(Math.min(...row)).toBe(sensor.white);
  });

  it('loses a hot photosite, but not a point of light', async () => {
    const [hot, star] = [80 * width + 100, 90 * width + 130];
    const spoil = (samples: Uint16Array) => {
      for (const at of [hot, hot + 900, hot - 1490, star]) samples[at] += 12_000;
      for (const step of [-1, 1, -width, width]) samples[star + step] += 5000;
    };
    const [kept, mended] = [await clean({ spoil }), await clean({ spoil }, { hotPixels: true })];
    expect(JSON.stringify(kept.warnings)).toContain('stuck pixels');
    expect(kept.shown[3 * hot]).toBeGreaterThan(60);
    expect(mended.shown[3 * hot]).toBeLessThan(35);
    expect(mended.shown[3 * star + 1]).toBeGreaterThan(0.95 * kept.shown[3 * star + 1]);
  });

  it('loses its row banding', async () => {
    const grey = { ...scene, planes: [truth.map(() => 60)] };
    const spoil = (samples: Uint16Array) => {
      const random = new Random(2);
      for (let y = 0; y < height; y++) {
        const offset = 250 * random.normal();
        for (let x = 0; x < width; x++) samples[y * width + x] += offset;
      }
    };
    const camera = { spoil, hasProfile: true };
    const banded = await clean(camera, {}, { of: grey });
    const even = await clean(camera, { stripes: 'rows' }, { of: grey });
    expect(JSON.stringify(banded.warnings)).toContain('stripes along the rows');
    expect(psnrOf(even.shown, grey.planes[0])).toBeGreaterThan(
      psnrOf(banded.shown, grey.planes[0]) + 5,
    );
  });

  it('of Bayer gets the network by default, but not from a preset without weights', async () => {
    const levelAt = leaves();
    const plane = truth.map((_, at) =>
      levelAt(Math.floor(at / 3) % width, Math.floor(at / 3 / width), at % 3),
    );
    const of = { ...scene, planes: [plane] };
    const [auto, fast] = [await clean({}, { method: 'auto' }, { of }), await clean({}, {}, { of })];
    expect([auto.settings.method, auto.usedWeights, fast.usedWeights]).toEqual([
      'photo',
      true,
      false,
    ]);
    expect(psnrOf(auto.shown, plane)).toBeGreaterThan(psnrOf(fast.shown, plane) + 0.1);
    const tiled = await clean({}, { method: 'auto' }, { of, tileSide: 80 });
    expect(psnrOf(tiled.shown, auto.shown)).toBeGreaterThan(42);
  });

  it('of fine stripes loses little to the network, which alone is 4 dB worse there', async () => {
    const [auto, fast] = [await clean({}, { method: 'auto' }), await clean({})];
    expect(psnrOf(auto.shown, truth)).toBeGreaterThan(psnrOf(fast.shown, truth) - 0.3);
  });

  it('of X-Trans is given no weights that were trained on other patterns', async () => {
    const { settings, usedWeights, warnings } = await clean(
      { pattern: X_TRANS },
      { method: 'photo' },
    );
    expect([settings.method, usedWeights]).toEqual(['balanced', false]);
    expect(warnings).toEqual([expect.stringContaining('Balanced was used')]);
    await expect(clean({}, { bitDepth: '8' })).rejects.toThrow('16 bits');
  });
});
