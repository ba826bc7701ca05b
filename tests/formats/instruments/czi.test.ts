import { statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openPicture } from '../../../src/formats/index.ts';
import { scratchFolder } from '../support/files.ts';
import { lacksModules } from '../support/outside.ts';
import { makeCzi, type SubblockSketch, zstandardFrame } from './make-czi.ts';
import { axesOf, counting, judge, readSeries } from './support.ts';

const scratch = scratchFolder();
const path = scratch('made.czi');

/** Of 4 × 2 pixels, counting up from `first`. */
const tile = (first: number, { X = 0, Y = 0, ...place }: Record<string, number> = {}) => ({
  extents: { X: [X, 4], Y: [Y, 2], C: 0, ...place },
  pixels: counting(8, first),
});

const read = (subblocks: SubblockSketch[]) => readSeries(makeCzi(path, subblocks));

describe('a CZI', () => {
  it.skipIf(lacksModules('pylibCZIrw', 'tifffile'))('is joined as libCZI joins it', async () => {
    const split = Uint8Array.from({ length: 16 }, (_, at) => (at < 8 ? at : 3));
    const withHeader = Buffer.concat([Buffer.of(3, 1, 1), zstandardFrame(split)]);
    makeCzi(path, [
      { ...tile(0, { S: 0, M: 1, X: -1, Y: 1 }), compression: 6, pixels: withHeader },
      tile(100, { S: 0, M: 0, X: -3 }),
      { ...tile(0, { S: 1, M: 0, X: 50 }), compression: 5, pixels: zstandardFrame(split) },
    ]);
    const series = await readSeries(path, (at) => scratch(`${at}.ome.tif`));
    expect([...series[0].planes[0].subarray(6, 12)]).toEqual([104, 105, 768, 769, 770, 771]);
    const [theirs, ...ours] = judge(path, ...series.map(({ result }) => result));
    expect(ours.flat()).toEqual(theirs);
  });

  it('keeps tiles apart that are too far apart to join', async () => {
    const [series] = await read([tile(0, { M: 0 }), tile(8, { M: 1, X: 90_000, Y: 4000 })]);
    expect([series.layout.width, axesOf(series), series.planes[1][0]]).toEqual([4, 'tile2', 8]);
    expect(series.origin.losses.join()).toContain('too far apart');
  });

  it('leaves out its pyramid, and tells of planes that were never taken', async () => {
    const reduced = { extents: { X: [0, 4, 2], Y: [0, 2, 1], C: 0, T: 5 }, pixels: counting(2) };
    const [series] = await read([tile(1, { T: 5 }), reduced, tile(2, { T: 6, C: 1 })]);
    expect(axesOf(series)).toBe('c2 t2');
    expect(series.planes.map((plane) => plane[0])).toEqual([1, 0, 0, 2]);
    expect(series.origin.losses).toEqual(['2 of the 4 planes were never taken, and are black.']);
  });

  it('has a series for each type of pixel, with red first', async () => {
    const colour = { extents: { X: [0, 1], Y: [0, 1], C: 1 }, pixels: Uint8Array.of(1, 2, 3, 9) };
    const [grey, rgb] = await read([tile(0), { ...colour, pixelType: 9 }]);
    expect([grey.layout.colour, rgb.layout.colour]).toEqual(['grey', 'rgb']);
    expect([...rgb.planes[0]]).toEqual([3, 2, 1]);
  });

  it('may hold several planes in one subblock', async () => {
    const [series] = await read([
      { extents: { X: [0, 4], Y: [0, 2], Z: [0, 3] }, pixels: counting(24) },
    ]);
    expect([axesOf(series), series.planes[2][1]]).toEqual(['z3', 17]);
  });

  it('says what to do about JPEG XR', async () => {
    await expect(read([{ ...tile(0), compression: 4 }])).rejects.toThrow(/JPEG XR.*Zstandard/);
  });

  // Windows would fill the holes.
  it.skipIf(process.platform === 'win32')('may be over 4 GB', async () => {
    const plane = (T: number) => ({
      extents: { X: [0, 2048], Y: [0, 2048], T },
      pixels: T === 599 ? counting(2048 ** 2, 7) : 2 * 2048 ** 2,
    });
    makeCzi(
      path,
      Array.from({ length: 600 }, (_, T) => plane(T)),
    );
    expect(statSync(path).size).toBeGreaterThan(2 ** 32);
    const picture = await openPicture(path);
    const last = await picture.readPlane(599).finally(() => picture.close());
    expect([axesOf(picture), last[0], last.at(-1)]).toEqual(['t600', 7, 6]);
  });
});
