import { it } from 'vitest';
import {
  ComplexSquare,
  dctMatrix,
  KernelBlock,
  thresholdDct,
} from '../../src/core/kernels/index.ts';
import {
  dctAtoms,
  describeKernels,
  dft,
  expectClose,
  randomTable,
  sum,
  table,
  times,
  toTable,
  transposed,
  toRaster,
} from './reference.ts';

describeKernels('transforms', () => {
  it.each([4, 8, 16, 32, 64])('takes the FFT of a %i square', (size) => {
    const [re, im] = [randomTable(size, size), randomTable(size, size, 1)];
    const square = new ComplexSquare(size);
    table(size, size, (y, x) => square.set(y, x, re[y][x], im[y][x]));
    square.transform();
    const expected = dft(table(size, size, (y, x) => [re[y][x], im[y][x]]));
    expectClose(
      table(size, size, (y, x) => square.get(x, y)),
      expected,
    );
  });

  it('builds the DCT of blocks with unequal sides', () => {
    const block = randomTable(3, 5);
    const expected = times(times(dctAtoms(3), block), transposed(dctAtoms(5)));
    expectClose(times(toTable(dctMatrix(3, 5)), transposed([block.flat()])), expected);
  });

  it.each([0, 1.2, 100])('thresholds a sliding DCT at %d', (threshold) => {
    const image = randomTable(13, 19);
    const blocks = { columns: [0, 1, 4, 9, 11], rows: [0, 3, 5], threshold };
    const [atoms, back] = [dctAtoms(8), transposed(dctAtoms(8))];
    const [sums, weights] = [table(13, 19, () => 0), table(13, 19, () => 0)];
    for (const top of blocks.rows) {
      for (const left of blocks.columns) {
        const spectrum = times(
          times(
            atoms,
            table(8, 8, (y, x) => image[top + y][left + x]),
          ),
          back,
        );
        const kept = table(8, 8, (y, x) =>
          y + x === 0 || Math.abs(spectrum[y][x]) > threshold ? spectrum[y][x] : 0,
        );
        const weight = 1 / kept.flat().filter(Boolean).length;
        const block = times(times(back, kept), atoms);
        table(8, 8, (y, x) => {
          sums[top + y][left + x] += weight * block[y][x];
          weights[top + y][left + x] += weight;
        });
      }
    }
    const result = thresholdDct(toRaster(image), blocks);
    expectClose(
      [...result.toSamples()],
      table(13, 19, (y, x) => sums[y][x] / weights[y][x]),
    );
  });

  it('filters a block under a kernel as the KWFM paper says', () => {
    const [noisy, reference] = [randomTable(16, 16), randomTable(16, 16, 1)];
    const kernel = table(16, 16, (y, x) =>
      Math.exp(
        -((x - 8) ** 2 + (y - 8) ** 2) / (2 * 5 ** 2) -
          0.3 * (reference[y][x] - reference[8][8]) ** 2,
      ),
    );
    const meanOf = (image) =>
      sum(table(16, 16, (y, x) => kernel[y][x] * image[y][x]).flat()) / sum(kernel.flat());
    const spectrumOf = (image, mean = meanOf(image)) =>
      dft(table(16, 16, (y, x) => [kernel[y][x] * (image[y][x] - mean), 0]));
    const [a, b] = [spectrumOf(reference), spectrumOf(noisy)];
    const gain = (y, x) => 1 / (1 + 20 / Math.hypot(...a[y][x]) ** 2);
    const filtered = dft(
      table(16, 16, (y, x) => b[y][x].map((part) => (part * gain(y, x)) / 256)),
      1,
    );

    const [guide, sums, weights] = [
      toRaster(reference),
      ...[0, 1].map(() => toRaster(table(16, 16, () => 0))),
    ];
    const block = new KernelBlock(16, 5);
    block.shape({ x: 8, y: 8, z: 0 }, [{ raster: guide, sharpness: 0.3 }]);
    block.filter(toRaster(noisy), guide, 20);
    block.addTo(sums, weights);
    const squares = kernel.flat().map((k) => k * k);
    expectClose([[...weights.toSamples()]], [squares]);
    expectClose([block.energy], [sum(squares)]);
    const mean = meanOf(noisy);
    expectClose(
      [...sums.toSamples()],
      table(16, 16, (y, x) => kernel[y][x] * (filtered[y][x][0] + kernel[y][x] * mean)),
    );
  });
});
