import { expect, it } from 'vitest';
import { cloneChannels, Raster } from '../../src/core/kernels/index.ts';
import { lowerNoise } from '../../src/core/methods/lichi.ts';
import { Progress } from '../../src/core/methods/contract/progress.ts';
import { matchGroups } from '../../src/core/methods/steps/groups.ts';
import { addNoise, psnr, scene } from '../support/pictures.ts';

it('leaves the share of the noise that each round aims for, and a clean pilot', () => {
  const truth = scene({ width: 48, height: 48 });
  const tile = { sigma: 25, origin: { x: 0, y: 0 }, progress: new Progress(() => {}) };
  const [pilot, noisy] = [truth, addNoise(truth, 25)].map((p) => Raster.from(p.channels[0], p));
  const [current] = cloneChannels([noisy]);
  const groups = matchGroups([pilot], tile, { patch: 6, count: 64, window: 32, step: 4 });
  const share = (raster) =>
    (255 / 25) * 10 ** (-psnr({ channels: [raster.toSamples()] }, truth) / 20);
  for (const target of [0.75, 0.5]) {
    lowerNoise({ noisy, pilot, current }, tile, { ...groups, target });
    expect(Math.abs(share(current) - target)).toBeLessThan(0.08);
    expect(share(pilot)).toBeLessThan(0.25);
  }
});
