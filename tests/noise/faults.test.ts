import { describe, expect, it } from 'vitest';
import { DETECTOR, hills } from '../../bench/support/noise-trials.ts';
import { detect, paint, repaint } from '../../bench/support/sensors.ts';
import { noiseWarnings } from '../../src/core/noise/describe.ts';
import { measureStripes } from '../../src/core/noise/defects/stripes.ts';
import { Random } from '../../src/core/random.ts';
import { addNoise } from '../support/pictures.ts';
import { clean, distance, frameOf, landscape, measure, SIZE } from './support.ts';

describe('stuck pixels', () => {
  const places = [20, 50, 80, 110, 140];
  const near = (place) => Math.min(...places.map((each) => Math.abs(place - each)));
  /** Rows of spots: 2×2, 3×3, and Gaussian of 2 pixels' width at half height. */
  const spots = (x, y) => {
    if (y >= 40 && y <= 41 && places.some((at) => x === at || x === at + 1)) return 300;
    if (Math.abs(y - 70) <= 1 && near(x) <= 1) return 300;
    return 300 * Math.exp(-(near(x) ** 2 + (y - 100) ** 2) / 1.44);
  };
  const sound = detect(
    paint(SIZE, (x, y) => hills(x, y) / 3 + spots(x, y)),
    DETECTOR,
  );
  const stuck = repaint(sound, (value, x, y) =>
    y === 130 && near(x) === 0 ? 800 + 20 * x : value,
  );
  const at = (planes, x, y) => planes.channels[0][y * SIZE.width + x];

  it('are mentioned only if they are there, and not asked for', async () => {
    const model = await measure(stuck, 16);
    expect(noiseWarnings(model, { hotPixels: false })).toMatchObject([
      { advice: { setting: 'hotPixels', value: true } },
    ]);
    expect(noiseWarnings(model, { hotPixels: true })).toEqual([]);
    expect(noiseWarnings(await measure(sound, 16), { hotPixels: false })).toEqual([]);
  });

  it('go, while spots of two or three pixels stay', async () => {
    const result = await clean(stuck, 16, { hotPixels: true });
    for (const x of places) {
      expect(Math.abs(at(result, x, 130) - 100 - (2 * hills(x, 130)) / 3)).toBeLessThan(15);
      for (const y of [40, 70, 100]) expect(at(result, x, y)).toBeGreaterThan(600);
    }
  });
});

describe.each(['rows', 'columns'])('stripes along the %s', (direction) => {
  const random = new Random(9);
  const offsets = Array.from({ length: 256 }, () => 4 * random.normal());
  const truth = landscape(1, { width: 256, height: 256 });
  const even = addNoise(truth, 6);
  const striped = repaint(even, (value, x, y) => value + offsets[direction === 'rows' ? y : x]);

  it('are mentioned unless they are asked for', async () => {
    const model = await measure(striped);
    expect(noiseWarnings(model, { hotPixels: false })).toMatchObject([
      { advice: { setting: 'stripes', value: direction } },
    ]);
    expect(noiseWarnings(model, { hotPixels: false, stripes: direction })).toEqual([]);
  });

  it('go, and a picture without them is not harmed', async () => {
    const mended = (planes) =>
      clean(planes, 32, { stripes: [measureStripes(frameOf(planes), direction)] });
    expect(distance(await mended(striped), truth)).toBeLessThan(
      0.55 * distance(await clean(striped), truth),
    );
    expect(distance(await mended(even), truth)).toBeLessThan(
      1.3 * distance(await clean(even), truth),
    );
  });
});
