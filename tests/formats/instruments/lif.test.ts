import { describe, expect, it } from 'vitest';
import { openPicture } from '../../../src/formats/index.ts';
import { editFile, scratchFolder } from '../support/files.ts';
import { lacksModules } from '../support/outside.ts';
import { makeDeltaVision } from './make-deltavision.ts';
import { type LifImage, makeLif } from './make-lif.ts';
import { axesOf, counting, judge, readSeries } from './support.ts';

const scratch = scratchFolder();
const path = scratch('made.lif');

/** With blue first, and rows that are padded. */
const colour: LifImage = {
  name: 'Colour',
  dimensions: [
    [1, 5, 3],
    [2, 4, 16],
  ],
  channels: [3, 2, 1].map((tag, offset) => ({ tag, offset })),
  bytes: Uint8Array.from(counting(64)),
};

/** Twelve bits in two bytes, and all of one channel's depths before the other's. */
const stack: LifImage = {
  name: 'Stack',
  dimensions: [
    [1, 5, 2],
    [2, 4, 10],
    [3, 3, 40],
    [4, 2, 240],
  ],
  channels: [0, 120].map((offset) => ({ offset, bits: 12, lut: 'Green' })),
  bytes: new Uint8Array(counting(240).buffer),
};

describe('a LIF', () => {
  it.each([1, 2])('of version %i has its images as series', async (version) => {
    const [first, second] = await readSeries(makeLif(path, [colour, stack], version));
    expect([first.metadata.name, first.layout.colour]).toEqual(['Colour', 'rgb']);
    expect([...first.planes[0].subarray(12, 18)]).toEqual([14, 13, 12, 18, 17, 16]);
    expect(axesOf(second)).toBe('c2 z3 t2');
    expect(second.planes.slice(0, 4).map((plane) => plane[0])).toEqual([0, 60, 20, 80]);
    expect(second.metadata).toMatchObject({ frameInterval: 2, pixelSize: { x: 0.5, z: 0.5 } });
    expect(second.metadata.annotations?.[0].text).toMatch(/^<Data>.*Resolution="12".*<\/Data>$/);
  });

  it('that was stopped early keeps its whole steps', async () => {
    const [series] = await readSeries(
      makeLif(path, [{ ...stack, bytes: stack.bytes.slice(0, 400) }]),
    );
    expect([axesOf(series), series.origin.losses.length]).toEqual(['c2 z3', 1]);
  });

  it('that is cut loses only the images that are cut', async () => {
    editFile(makeLif(path, [colour, stack]), (bytes) => bytes.subarray(0, -1));
    await (await openPicture(path)).close();
    await expect(openPicture(path, { series: 1 })).rejects.toThrow('the file ends');
  });
});

it.skipIf(lacksModules('liffile', 'mrc', 'tifffile'))(
  'LIF, and DeltaVision in each order of planes, are read as their usual readers do',
  async () => {
    const sources = [0, 1, 2].map((order) => makeDeltaVision(scratch(`${order}.dv`), order));
    sources.push(makeLif(path, [stack]));
    for (const source of sources) await readSeries(source, () => `${source}.ome.tif`);
    const judged = judge(...sources, ...sources.map((source) => `${source}.ome.tif`));
    expect(judged.slice(4)).toEqual(judged.slice(0, 4));
  },
);
