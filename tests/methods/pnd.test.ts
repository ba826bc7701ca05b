import { expect, it } from 'vitest';
import { Raster } from '../../src/core/kernels/index.ts';
import { learnDictionary } from '../../src/core/methods/pnd.ts';
import { Random } from '../../src/core/random.ts';

it.each([4, 6])('keeps two components for each of %i waves in a noisy picture', (count) => {
  const random = new Random(1);
  const waves = [
    [1, 0],
    [0, 1],
    [1, 1],
    [2, -1],
    [0, 3],
    [3, 2],
  ].slice(0, count);
  const samples = Float32Array.from({ length: 128 * 128 }, (_, at) => {
    const phases = waves.map(([u, v]) => ((2 * Math.PI) / 7) * (u * (at % 128) + v * (at >> 7)));
    return phases.reduce((sum, phase) => sum + 20 * Math.sin(phase), 10 * random.normal());
  });
  const picture = Raster.from(samples, { width: 128, height: 128, depth: 1 });
  expect(learnDictionary([picture], random).columns).toBe(2 * count);
});
