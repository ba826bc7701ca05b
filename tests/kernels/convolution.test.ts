import { it } from 'vitest';
import { Convolution, Raster, scoped } from '../../src/core/kernels/index.ts';
import { describeKernels, expectClose, randomTable, sum, table } from './reference.ts';

describeKernels('convolution', () => {
  const size = { width: 21, height: 18, depth: 1 };
  const kernel = randomTable(3, 4);
  const spread = { width: 4, height: 3, weights: Float32Array.from(kernel.flat()) };
  // Zero near the edges, so that two convolutions stay inside.
  const inner = randomTable(10, 13);
  const frame = table(18, 21, (y, x) => inner[y - 4]?.[x - 4] ?? 0);
  const convolve = (rows, sign) =>
    table(18, 21, (y, x) =>
      sum(
        table(
          3,
          4,
          (v, u) => kernel[v][u] * (rows[y - sign * (v - 1)]?.[x - sign * (u - 2)] ?? 0),
        ).flat(),
      ),
    );
  const gram = convolve(convolve(frame, -1), 1).map((row, y) =>
    row.map((value, x) => value + 2 * frame[y][x]),
  );

  it.each([
    ['apply', frame, convolve(frame, 1)],
    ['applyTransposed', frame, convolve(frame, -1)],
    ['applyGram', frame, gram],
    ['solveGram', gram, frame],
  ])('%s agrees with plain sums', (name, given, expected) => {
    const result = scoped(() => {
      const raster = Raster.from(Float32Array.from(given.flat()), size);
      return [...new Convolution(spread, size)[name](raster, raster, 2).toSamples()];
    });
    expectClose(result, expected, 1e-4);
  });
});
