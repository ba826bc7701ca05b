import { expect, it } from 'vitest';
import {
  BlockSpectra,
  combineFrames,
  ditherFrame,
  meanProduct,
  Raster,
  smooth,
  Vector,
} from '../../src/core/kernels/index.ts';
import {
  dctAtoms,
  describeKernels,
  expectClose,
  randomTable,
  sum,
  table,
  times,
  toMatrix,
  transposed,
  toRaster,
} from './reference.ts';

const framesOf = (count, rows, columns) =>
  Array.from({ length: count }, (_, z) => randomTable(rows, columns, z));
const mirror = (at, size) =>
  at < 0 ? mirror(-1 - at, size) : at >= size ? mirror(2 * size - 1 - at, size) : at;

describeKernels('linear filters', () => {
  it.each([
    [19, 11, 1.3],
    [5, 3, 4],
    [16, 8, 0.6],
  ])('blur %i×%i by %d, mirrored at the edges', (width, height, sigma) => {
    const reach = Math.ceil(2.5 * sigma);
    const [bell] = table(1, 2 * reach + 1, (_, at) => Math.exp(-0.5 * ((at - reach) / sigma) ** 2));
    const along = (rows) =>
      transposed(
        rows.map((row) =>
          row.map(
            (_, x) =>
              sum(bell.map((w, at) => w * row[mirror(x + at - reach, row.length)])) / sum(bell),
          ),
        ),
      );
    const frames = framesOf(2, height, width);
    const raster = toRaster(...frames);
    expectClose(
      [...smooth(raster, raster, sigma).toSamples()],
      frames.map((frame) => along(along(frame))),
    );
  });

  it('combine frames along either axis of a stack', () => {
    const frames = framesOf(6, 20, 18);
    const rows = frames.map((frame) => frame.flat());
    const [inner, outer] = [randomTable(3, 3), randomTable(2, 2)];
    const combined = (matrix, step) => [
      ...combineFrames(
        toRaster(...frames),
        toRaster(...frames),
        toMatrix(matrix),
        step,
      ).toSamples(),
    ];
    expectClose(combined(inner, 1), [times(inner, rows.slice(0, 3)), times(inner, rows.slice(3))]);
    expectClose(combined(outer, 3), times(outer, [rows.slice(0, 3).flat(), rows.slice(3).flat()]));
  });

  it('divide, hold within bounds, take roots and average', () => {
    const [a, b] = framesOf(2, 3, 8);
    const [x, y] = [toRaster(a), toRaster(b)];
    expectClose([meanProduct(x, y)], [sum(a.flat().map((value, at) => value * b.flat()[at])) / 24]);
    const held = b.flat().map((value) => Math.sqrt(Math.min(Math.max(value + 1, 0.5), 2)));
    expectClose(
      [...x.divide(x, y.shift(y, 1, 0.5, 2).squareRoot()).toSamples()],
      a.flat().map((value, at) => value / held[at]),
    );
  });
});

describeKernels('the spectra of a block', () => {
  const [side, atoms] = [8, dctAtoms(8)];
  const cut = (frame) => frame.slice(1, 1 + side).map((row) => row.slice(3, 3 + side));
  const spectraOf = (frames) => new BlockSpectra(side, 2).transform(toRaster(...frames), 3, 1);

  it('are its DCT, and give it back under a window', () => {
    const frames = framesOf(2, 10, 13);
    const spectra = spectraOf(frames);
    expectClose(
      [...spectra.values],
      frames.map((frame) => times(times(atoms, cut(frame)), transposed(atoms))),
    );
    const [along, down] = randomTable(2, side);
    const [column, row] = [along, down].map((window) => ({
      start: 0,
      window: new Vector(side).copy(toMatrix([window])),
    }));
    const out = new Raster({ width: side, height: side, depth: 2 });
    spectra.addTo(out, column, row);
    expectClose(
      [...out.toSamples()],
      frames.map((frame) => table(side, side, (y, x) => cut(frame)[y][x] * along[x] * down[y])),
    );
  });

  it('shrink by the power that the pilot and the prior expect', () => {
    const all = framesOf(6, 10, 13);
    const [noisy, pilot, prior] = [0, 2, 4].map((at) => spectraOf(all.slice(at, at + 2)));
    prior.multiply(prior, prior);
    const [y, p, s] = [noisy, pilot, prior].map(({ values }) => [...values]);
    const first = s.map((power) => (3 * power) / (3 * power + 2));
    const powers = y.map((value, at) => ((first[at] * value + p[at]) / 2) ** 2);
    powers[0] = powers[1];
    const gains = y.map((_, at) => {
      const within = (place) => Math.min(Math.max(place, 0), side - 1);
      const near = table(
        3,
        3,
        (v, u) =>
          powers[(at & 64) + 8 * within(((at >> 3) & 7) + v - 1) + within((at & 7) + u - 1)],
      );
      const power = powers[at] / 2 + sum(near.flat()) / 18 + 0.4 * 2 * first[at];
      return power / (power + 2);
    });
    expectClose([noisy.energy(prior)], [sum(y.map((value, at) => s[at] * value ** 2))]);
    expectClose(
      [noisy.shrink(pilot, { prior, scale: 3, noise: 2, doubt: 0.4 })],
      [sum(gains) / 128],
    );
    expectClose(
      [...noisy.values],
      y.map((value, at) => (at === 0 ? value : gains[at] * value)),
    );
  });
});

describeKernels('dither', () => {
  const dithered = (level, width, height, origin) => {
    const samples = Float32Array.from(table(height, width, level).flat());
    ditherFrame(samples, { width, origin, phase: 0.3, flat: 0.4 });
    return table(height, width, (y, x) => samples[y * width + x]);
  };

  it('keeps the mean of every cell of 8×8 to one count, wherever the tile starts', () => {
    const whole = dithered(() => 1000.125, 32, 32, { x: 0, y: 0 });
    const cells = table(
      4,
      4,
      (v, u) =>
        sum(whole.slice(8 * v, 8 * v + 8).flatMap((row) => row.slice(8 * u, 8 * u + 8))) - 64_000,
    );
    for (const count of cells.flat()) expect([7, 8, 9]).toContain(count);
    expect(dithered(() => 1000.125, 13, 9, { x: 5, y: 3 })).toEqual(
      whole.slice(3, 12).map((row) => row.slice(5, 18)),
    );
  });

  it('leaves whole numbers, and slopes, as they are', () => {
    expect(dithered(() => 7, 9, 4, { x: 0, y: 0 })).toEqual(table(4, 9, () => 7));
    expect(dithered((_, x) => x / 2, 9, 4, { x: 0, y: 0 })).toEqual(table(4, 9, (_, x) => x / 2));
  });
});
