import { expect, it } from 'vitest';
import { Raster } from '../../src/core/kernels/index.ts';
import { clusterByGeometry } from '../../src/core/methods/plow/steering.ts';
import { Progress } from '../../src/core/methods/contract/progress.ts';

it('clusters patches by their direction, whatever their brightness', () => {
  // Upright stripes on the left and level ones on the right, dark above and bright below.
  const [width, height] = [96, 24];
  const samples = Float32Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    return 40 * Math.sin(x < 48 ? x : y) + 6 * y;
  });
  const guide = Raster.from(samples, { width, height, depth: 1 });
  const clusters = clusterByGeometry(guide, {
    origin: { x: 0, y: 0 },
    progress: new Progress(() => {}),
  });
  const at = (x, y) => clusters.findIndex((cluster) => cluster.includes(guide.position(x, y)));
  expect(at(10, 3)).toBe(at(10, 10));
  expect(at(70, 3)).toBe(at(70, 10));
  expect(at(10, 3)).not.toBe(at(70, 3));
});
