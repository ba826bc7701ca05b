import { it } from 'vitest';
import { NeighbourMeans, Raster } from '../../src/core/kernels/index.ts';
import { describeKernels, expectClose, randomTable, sum, table } from './reference.ts';

describeKernels('neighbour means', () => {
  it.each([
    [16, 5, 2],
    [7, 6, 3],
    [3, 4, 5],
  ])('averages a %i×%i picture within a radius of %i', (width, height, radius) => {
    const [values, ...features] = [0, 1, 2, 3].map((seed) => randomTable(height, width, seed));
    const raster = (frames) =>
      Raster.from(Float32Array.from(frames.flat(2)), { width, height, depth: frames.length });
    const means = new NeighbourMeans([raster([values])], { features: raster(features), h: 2 });
    for (let y = 0; y < height; y++) means.addRow(y, radius);

    const expected = table(height, width, (y, x) => {
      const weights = table(height, width, (v, u) => {
        if (Math.max(Math.abs(v - y), Math.abs(u - x)) > radius) return 0;
        return Math.exp(-sum(features.map((frame) => (frame[y][x] - frame[v][u]) ** 2)) / 4);
      }).flat();
      return sum(values.flat().map((value, at) => value * weights[at])) / sum(weights);
    });
    expectClose([...means.finish()[0].toSamples()], expected);
  });
});
