import { expect, it } from 'vitest';
import { FeatureMap, Raster } from '../../src/core/kernels/index.ts';
import {
  describeKernels,
  expectClose,
  randomTable,
  sum,
  table,
  rowsOf,
  toRaster,
} from './reference.ts';

const viewOf = (width, height, turn = 0) => ({ x: 2, y: 2, z: 0, width, height, turn });
/** Channel `c` of a position, which may lie in the border. */
const cell = (image, x, y, c) => image[2 + 2 * y + (c >> 1)][2 + 2 * x + (c & 1)];

function unfolded(map, width, height, turn) {
  const out = new Raster({ width: width + 4, height: height + 4, depth: 1 });
  map.unfoldInto([out], viewOf(width, height, turn), 1);
  return rowsOf(out);
}

describeKernels('feature maps', () => {
  it.each([
    [2, 2],
    [14, 10],
    [72, 40],
  ])(
    "convolve %i×%i pixels as a direct sum does, with zeros past a layer's edge",
    (width, height) => {
      const image = randomTable(height + 4, width + 4);
      const [first, second] = [randomTable(9 * 4, 12, 1), randomTable(9 * 12, 4, 2)];
      const direct = (value, weights) => (x, y, output) =>
        sum(
          weights.map((row, at) => {
            const [inputs, tap] = [weights.length / 9, Math.floor((9 * at) / weights.length)];
            return row[output] * value(x + (tap % 3) - 1, y + Math.floor(tap / 3) - 1, at % inputs);
          }),
        );
      const hidden = table(height / 2, width / 2, (y, x) =>
        first[0].map((_, c) =>
          Math.max(direct((...place) => cell(image, ...place), first)(x, y, c), 0),
        ),
      );
      const change = direct((x, y, c) => hidden[y]?.[x]?.[c] ?? 0, second);
      const expected = table(height + 4, width + 4, (row, column) => {
        const [x, y] = [column - 2, row - 2];
        if (x < 0 || y < 0 || x >= width || y >= height) return 0;
        return image[row][column] + change(x >> 1, y >> 1, 2 * (y & 1) + (x & 1));
      });

      const folded = FeatureMap.fold([toRaster(image)], viewOf(width, height));
      const inner = new FeatureMap(folded, 12).convolve(
        folded,
        Float32Array.from(first.flat()),
        'rectify',
      );
      folded.convolve(inner, Float32Array.from(second.flat()), 'add');
      expectClose(unfolded(folded, width, height), expected, 1e-4);
    },
  );

  it.each([0, 1, 2, 3, 4, 5, 6, 7])('put pixels back where they were, under turn %i', (turn) => {
    const image = randomTable(10, 14);
    const folded = FeatureMap.fold([toRaster(image)], viewOf(10, 6, turn));
    expect([folded.width, folded.height]).toEqual(turn & 4 ? [3, 5] : [5, 3]);
    const inside = (rows) => rows.slice(2, -2).map((row) => row.slice(2, -2));
    expect(inside(unfolded(folded, 10, 6, turn))).toEqual(inside(image));
  });
});
