import { expect, it } from 'vitest';
import { Group, Raster } from '../../src/core/kernels/index.ts';
import { learnMixture } from '../../src/core/methods/cdi-nss/index.ts';
import { BATCH } from '../../src/core/methods/cdi-nss/mixture.ts';
import { Progress } from '../../src/core/methods/contract/progress.ts';
import { randomPlaces } from '../../src/core/methods/steps/patch-places.ts';
import { removeLevels } from '../../src/core/methods/steps/principal-axes.ts';
import { Random } from '../../src/core/random.ts';
import { table } from '../kernels/reference.ts';
import { sceneScore } from './floor.ts';

it('cleans the scene in colour', () => {
  expect(sceneScore('cdi-nss', { channels: 3 })).toBeGreaterThan(32.7);
});

it('explains a pattern that it has learned in any other colour and direction', () => {
  const shape = { width: 64, height: 64, depth: 1 };
  const picture = (pattern, gains) =>
    gains.map((gain) =>
      Raster.from(
        Float32Array.from(table(64, 64, pattern).flat(), (v) => gain * (v + 2)),
        shape,
      ),
    );
  const tile = { sigma: 10, origin: { x: 0, y: 0 }, progress: new Progress(() => {}) };
  const mixture = learnMixture(
    picture((y, x) => Math.sin(1.2 * x), [60, 20, 0]),
    tile,
  );
  const missedShare = (pattern) => {
    const channels = picture(pattern, [0, -30, 50]);
    const batch = { patch: 7, count: BATCH };
    const places = randomPlaces(channels[0], batch, new Random(1));
    const patches = removeLevels(new Group(batch).gather([channels[1]], places));
    const fits = mixture.expect(channels, places, tile.sigma).fit(new Group(batch), 1);
    return fits.mix(1, fits, -1, patches).dot(fits) / patches.dot(patches);
  };
  expect(missedShare((y) => Math.sin(1.2 * y))).toBeLessThan(0.05);
  // A square turns onto itself only by quarters, so a slant is met roughly.
  expect(missedShare((y, x) => Math.sin((1.2 * (x + y)) / Math.SQRT2))).toBeLessThan(0.4);
  expect(missedShare((y, x) => Math.sin(1.2 * x) * Math.sin(1.2 * y))).toBeGreaterThan(0.6);
});
