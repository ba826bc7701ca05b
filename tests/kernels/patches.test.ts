import { expect, it } from 'vitest';
import { Aggregator, Group, Matcher, Matches, nearestPatch } from '../../src/core/kernels/index.ts';
import {
  describeKernels,
  expectClose,
  randomTable,
  sum,
  table,
  toTable,
  transposed,
  toRaster,
} from './reference.ts';

const patchAt = (image, [x, y], patch) => table(patch, patch, (i, j) => image[y + i][x + j]).flat();
const positionsOf = (matches) =>
  Array.from({ length: matches.count }, (_, i) => matches.position(i));

describeKernels('matching', () => {
  it.each([
    { patch: 4, window: 8, count: 5, at: [15, 14], corner: [11, 10], channels: 1 },
    { patch: 7, window: 13, count: 21, at: [0, 1], corner: [0, 0], channels: 3 },
    { patch: 9, window: 11, count: 121, at: [28, 22], corner: [18, 12], channels: 1 },
    { patch: 8, window: 16, count: 16, at: [14, 12], corner: [6, 4], channels: 1, sparse: true },
  ])('finds what a full sort finds: %j', ({ at, corner, channels, ...search }) => {
    const { patch, window, count, sparse } = search;
    const images = Array.from({ length: channels }, (_, seed) => randomTable(31, 37, seed));
    const counts = (i) => !sparse || (i + Math.floor(i / patch)) % 2 === 0;
    const samples = (place) =>
      images.flatMap((image) => patchAt(image, place, patch).filter((_, i) => counts(i)));
    const reference = samples(at);
    const distance = (place) => sum(samples(place).map((value, i) => (value - reference[i]) ** 2));
    const guide = images.map((image) => toRaster(image));
    const places = table(window, window, (y, x) => [corner[0] + x, corner[1] + y]).flat();
    const distances = new Map(
      places.map((place) => [guide[0].position(...place), distance(place)]),
    );

    const found = positionsOf(
      new Matcher(guide, search).find({ x: at[0], y: at[1], z: 0 }, new Matches(count)),
    );
    expect(new Set(found).size).toBe(count);
    const least = [...distances.values()].sort((a, b) => a - b).slice(0, count);
    expectClose(
      found.map((position) => distances.get(position)),
      least,
      1e-4,
    );
  });

  it('finds the nearest patch of another raster, and none outside the window', () => {
    const images = [0, 1].map((seed) => randomTable(31, 37, seed));
    const rasters = images.map((image) => toRaster(image));
    const [patch, at] = [13, [20, 3]];
    // Each way round, since either may come first in memory.
    for (const [own, other] of [
      [0, 1],
      [1, 0],
    ]) {
      for (const [x, y, width, height] of [
        [0, 0, 25, 19],
        [14, 12, 11, 7],
        [3, 5, 1, 2],
      ]) {
        const reference = patchAt(images[own], at, patch);
        const places = table(height, width, (row, column) => [x + column, y + row]).flat();
        const distances = places.map((place) =>
          sum(patchAt(images[other], place, patch).map((value, i) => (value - reference[i]) ** 2)),
        );
        const found = nearestPatch(rasters[own], { x: at[0], y: at[1], patch }, rasters[other], {
          x,
          y,
          width,
          height,
        });
        expect([found.x, found.y]).toEqual(places[distances.indexOf(Math.min(...distances))]);
      }
    }
  });

  it('puts the reference first among equals, and repeats it when candidates run out', () => {
    const flat = toRaster(table(5, 6, () => 9));
    const matcher = new Matcher([flat], { patch: 4, window: 16, count: 8 });
    const found = positionsOf(matcher.find({ x: 2, y: 1, z: 0 }, new Matches(8)));
    expect(new Set(found).size).toBe(6);
    expect([found[0], found[6], found[7]]).toEqual(Array(3).fill(flat.position(2, 1)));
  });

  it('follows motion further than any one window reaches', () => {
    const wide = randomTable(20, 60);
    const stack = toRaster(
      ...[0, 1, 2, 3, 4].map((z) => wide.map((row) => row.slice(3 * z, 3 * z + 40))),
    );
    const search = { patch: 6, window: 8, count: 5, across: { frames: 2, window: 8 } };
    const found = positionsOf(
      new Matcher([stack], search).find({ x: 20, y: 7, z: 0 }, new Matches(5)),
    );
    expect(found).toEqual([0, 1, 2, 3, 4].map((z) => stack.position(20 - 3 * z, 7, z)));
  });
});

describeKernels('groups', () => {
  it.each([4, 5, 8, 9, 13])('gathers, centres and aggregates patches of %i', (patch) => {
    const images = [randomTable(19, 21), randomTable(19, 21, 1)];
    const channels = images.map((image) => toRaster(image));
    const places = [
      [0, 0],
      [3, 2],
      [21 - patch, 19 - patch],
    ];
    const matches = new Matches(3);
    places.forEach((place, i) => matches.setPosition(i, channels[0].position(...place)));
    const rows = places.map((place) => images.flatMap((image) => patchAt(image, place, patch)));
    const mean = transposed(rows).map((column) => sum(column) / 3);

    const group = new Group({ count: 3, patch, channels: 2 }).gather(channels, matches);
    expect(toTable(group)).toEqual(rows);
    expectClose(
      toTable(group.centre()),
      rows.map((row) => row.map((value, i) => value - mean[i])),
    );

    const weights = [1, 0.25, 3];
    weights.forEach((weight, i) => group.weights.put(i, weight));
    const aggregator = new Aggregator(channels, patch, 0.5);
    aggregator.add(group.scale(0.5), matches);
    aggregator.finish(channels);

    const window = (i) => (i >= 0 && i < patch ? 1 - 0.5 * (1 - (2 * i) / (patch - 1)) ** 2 : 0);
    const expected = images.map((image, channel) =>
      table(19, 21, (y, x) => {
        const shares = places.map(
          ([left, top], i) => weights[i] * window(x - left) * window(y - top),
        );
        const means = places.map(
          ([left, top]) => mean[(channel * patch + y - top) * patch + x - left],
        );
        const total = sum(
          shares.map((share, i) => share && (share * (image[y][x] + means[i])) / 2),
        );
        return sum(shares) ? total / sum(shares) : image[y][x];
      }),
    );
    expectClose(
      channels.map((raster) => [...raster.toSamples()]),
      expected,
    );
  });

  it('mirrors a margin wider than the picture, and takes it off again', () => {
    const padded = toRaster([[1, 2]]).padded(3);
    expect([...padded.row(0)]).toEqual([2, 2, 1, 1, 2, 2, 1, 1]);
    expect([...padded.toSamples(3)]).toEqual([1, 2]);
  });
});
