import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DETECTOR, hills } from '../../bench/support/noise-trials.ts';
import { detect, paint, photograph, samplesWhere } from '../../bench/support/sensors.ts';
import { findMethod } from '../../src/core/methods/registry.ts';
import { indices, mean } from '../../src/core/image/statistics.ts';
import {
  openIn,
  readPlanes,
  recipeWith,
  scratch,
  startEngine,
  writePlanes,
} from '../engine/support.ts';
import { clean, landscape } from './support.ts';

describe('a stack of photon noise', () => {
  const size = { width: 96, height: 96, depth: 7 };
  const balanced = { method: findMethod('balanced') };
  const signal = (planes, isChosen) => mean(samplesWhere(planes, isChosen)) - DETECTOR.offset;

  it('keeps the mean of each frame as it bleaches', async () => {
    const noisy = detect(
      paint(size, (x, y, z) => hills(x, y) * 0.3 * 0.85 ** z),
      DETECTOR,
    );
    const result = await clean(noisy, 16, balanced);
    for (const frame of indices(size.depth)) {
      const [after, before] = [result, noisy].map((planes) =>
        signal(planes, (_x, _y, z) => z === frame),
      );
      expect(Math.abs(after / before - 1)).toBeLessThan(0.005);
    }
  });

  it('keeps spots to their one frame, and is steady elsewhere', async () => {
    const [ground, height] = [25, 6 * Math.sqrt(25)];
    const isSpot = (x, y) => Math.hypot((x % 32) - 16, (y % 32) - 16) <= 2;
    const noisy = detect(
      paint(size, (x, y, z) => ground + (z === 3 && isSpot(x, y) ? height : 0)),
      DETECTOR,
    );
    const result = await clean(noisy, 16, balanced);
    const kept = (frame) =>
      (signal(result, (x, y, z) => z === frame && isSpot(x, y)) / DETECTOR.gain - ground) / height;
    expect(kept(3)).toBeGreaterThan(0.8);
    expect(Math.max(kept(2), kept(4))).toBeLessThan(0.1);
    const [first, second] = [0, 1].map((frame) => samplesWhere(result, (_x, _y, z) => z === frame));
    const flicker = Math.sqrt(mean(first.map((value, at) => (value - second[at]) ** 2)));
    expect(flicker).toBeLessThan(0.15 * DETECTOR.gain * Math.sqrt(ground));
  });
});

describe.each([
  ['photon', () => detect(paint({ width: 208, height: 192 }, hills), DETECTOR), 18],
  ['camera', () => photograph(landscape(3, { width: 208, height: 192 }), 300).noisy, 10],
])('tiles of %s noise', (_, make, sigma) => {
  it('show no seams, and are the same on any number of threads', async () => {
    const { width, height, channels } = make();
    const count = channels.length;
    const plane = Float32Array.from(
      { length: width * height * count },
      (_, at) => channels[at % count][Math.floor(at / count)],
    );
    const path = await writePlanes(join(scratch(), 'noisy.tif'), { width, height }, [plane]);
    const cleaned = async (threads, tileSide) => {
      const output = join(scratch(), 'clean.tif');
      const document = await openIn(startEngine({ threads }), path);
      const rendering = await document.render(recipeWith({ sigma: undefined, method: 'fast' }), {
        tileSide,
      });
      await rendering.save(output);
      return (await readPlanes(output))[0];
    };
    const [whole, tiled] = [await cleaned(1, 512), await cleaned(1, 128)];
    expect(await cleaned(3, 128)).toEqual(tiled);
    // The step that tiling adds between the two rows where tiles meet.
    const row = width * count;
    const steps = indices(row).map((x) => {
      const at = (height / 2) * row + x;
      return tiled[at] - whole[at] - (tiled[at - row] - whole[at - row]);
    });
    expect(Math.sqrt(mean(steps.map((step) => step ** 2)))).toBeLessThan(0.1 * sigma);
  });
});
