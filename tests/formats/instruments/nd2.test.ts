import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/files.ts';
import { lacksModules } from '../support/outside.ts';
import { depthLoop, makeNd2, type Nd2Sketch, positionLoop, timeLoop } from './make-nd2.ts';
import { axesOf, counting, judge, readSeries } from './support.ts';

const scratch = scratchFolder();

/** The first sample of each frame is a hundred times its number. Its rows need padding. */
function make(name: string, frameCount: number, sketch: Partial<Nd2Sketch>) {
  const frames = Array.from({ length: frameCount }, (_, at) => counting(5 * 4 * 3, 100 * at));
  const channels = ['DAPI', 'GFP', 'Cy5'];
  return makeNd2(scratch(`${name}.nd2`), { width: 5, height: 4, frames, channels, ...sketch });
}

const loops = [timeLoop(2, 1500), positionLoop('A1', '', 'B2'), depthLoop(3, 0.5)];
const KINDS: [string, Partial<Nd2Sketch>][] = [
  ['plain', { loops }],
  ['compressed', { loops, compression: 0 }],
  ['of version 2', { loops, version: 2 }],
];

describe('an ND2', () => {
  it.each(KINDS)('that is %s has a series for each ticked position', async (name, sketch) => {
    const series = await readSeries(make(name, 12, sketch));
    expect(series.map(({ metadata }) => metadata.name)).toEqual(['A1', 'B2']);
    const [, second] = series;
    expect(axesOf(second)).toBe('c3 z3 t2');
    const ofGfp = second.planes.filter((_, at) => at % 3 === 1);
    expect(ofGfp.map((plane) => plane[0])).toEqual([301, 401, 501, 901, 1001, 1101]);
    expect(ofGfp[0].at(-1)).toBe(358);
    expect(second.metadata).toMatchObject({
      pixelSize: { x: 0.25, y: 0.25, z: 0.5 },
      frameInterval: 1.5,
      channels: [{ name: 'DAPI' }, { name: 'GFP' }, { name: 'Cy5' }],
    });
  });

  it.skipIf(lacksModules('nd2', 'tifffile'))('is read as the nd2 package reads it', async () => {
    const sources = KINDS.slice(0, 2).map(([name, sketch]) => make(name, 12, sketch));
    const results = [];
    for (const source of sources) {
      const series = await readSeries(source, (at) => `${source}-${at}.ome.tif`);
      results.push(...series.map(({ result }) => result));
    }
    const judged = judge(...sources, ...results);
    expect(judged.slice(2).flat()).toEqual(judged.slice(0, 2).flat());
  });

  it('that was stopped early keeps its axes, and has its interval from the clock', async () => {
    const [series] = await readSeries(
      make('stopped', 8, { loops: [timeLoop(900), depthLoop(3, 1)] }),
    );
    expect([axesOf(series), series.metadata.frameInterval]).toEqual(['c3 z3 t3', 0.75]);
    expect(series.origin.losses).toEqual(['3 of the 27 planes were never taken, and are black.']);
  });

  it('tells of frames beyond its experiment, and of lossy compression', async () => {
    const [{ origin }] = await readSeries(make('longer', 3, { loops: [timeLoop(2)] }));
    expect(origin.losses.join()).toContain("last 1 of the file's 3 frames");
    await expect(readSeries(make('lossy', 1, { compression: 1 }))).rejects.toThrow('lossy');
  });
});
