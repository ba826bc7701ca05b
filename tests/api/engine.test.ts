import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { createEngine, denoisePlanes, KindredError } from '../../dist/api.js';
import { filesIn, paint, readPlanes, scratch, writeNoisy, writePlanes } from '../engine/support.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

const size = { width: 72, height: 64 };
const FAST = { preset: 'fast' };
const joined = (planes) => Uint8Array.from(planes.flatMap((plane) => [...plane]));
const plain = { data: paint(size), shape: [64, 72], axes: 'YX' };

/** The same samples, with their axes in another order. */
function transposed({ data, shape, axes }, order) {
  const from = [...order].map((letter) => axes.indexOf(letter));
  const strides = shape.map((_, at) => shape.slice(at + 1).reduce((all, one) => all * one, 1));
  const sample = (_, index) => {
    let place = 0;
    for (const axis of from.toReversed()) {
      place += (index % shape[axis]) * strides[axis];
      index = Math.floor(index / shape[axis]);
    }
    return data[place];
  };
  return { data: data.map(sample), shape: from.map((axis) => shape[axis]), axes: order };
}

it('cleans two channels as two, like a file of the same axes, in any order of axes', async () => {
  const planes = [0, 1, 2, 3, 4, 5].map((seed) =>
    paint({ ...size, seed, sigma: seed % 2 ? 4 : 12 }),
  );
  const axes = [
    { name: 'c', size: 2 },
    { name: 't', size: 3 },
  ];
  const path = await writePlanes(join(scratch(), 'in.ome.tif'), { ...size, axes }, planes);
  const expected = joined(await readPlanes((await engine.denoise(path, FAST)).output));
  const array = { data: joined(planes), shape: [3, 2, 64, 72], axes: 'TCYX' };
  expect(Buffer.compare(expected, array.data)).not.toBe(0);
  for (const order of ['TCYX', 'TYXC', 'XCTY']) {
    const result = await engine.denoise(transposed(array, order), FAST);
    expect(Buffer.compare(transposed(result, 'TCYX').data, expected)).toBe(0);
  }
});

it('takes S for one colour, wherever it stands', async () => {
  const array = { data: paint({ ...size, samples: 3 }), shape: [64, 72, 3], axes: 'YXS' };
  const { planes } = await denoisePlanes({ ...size, channels: 3, planes: [array.data] }, FAST);
  const result = await engine.denoise(transposed(array, 'SYX'), FAST);
  expect(Buffer.compare(transposed(result, 'YXS').data, planes[0])).toBe(0);
});

it('uses noise that was measured before, and stored', async () => {
  const stored = async (array) => JSON.parse(JSON.stringify(await engine.measureNoise(array)));
  const faint = await stored({ ...plain, data: paint({ ...size, sigma: 2 }) });
  expect(faint.channels[0].sigma).toBeLessThan(4);
  const clean = async (noise) =>
    Buffer.from((await engine.denoise(plain, { ...FAST, noise })).data);
  const measured = await clean(undefined);
  expect(measured.equals(await clean(await stored(plain)))).toBe(true);
  expect(measured.equals(await clean(faint))).toBe(false);
  await expect(engine.denoise(plain, { noise: faint, sigma: 3 })).rejects.toThrow('sigma');
});

it('applies a map of the noise only to an array of the size that it was measured on', async () => {
  const even = await engine.measureNoise(plain);
  const map = [
    [0.2, 2],
    [0.2, 2],
  ];
  const models = even.models.map((model) => ({ ...model, map }));
  const clean = async (noise) =>
    Buffer.from((await engine.denoise(plain, { ...FAST, noise })).data);
  const expected = await clean(even);
  expect(expected.equals(await clean({ ...even, models }))).toBe(false);
  expect(expected.equals(await clean({ models, size: [500, 400] }))).toBe(true);
});

it('refuses for an array what only a file can use', async () => {
  await expect(engine.denoise(plain, { axes: 't' })).rejects.toThrow('options.axes is for files');
});

it('runs another job on an array', async () => {
  const marks = new Uint8Array(72 * 64).fill(255, 2000, 2002);
  const mask = await writePlanes(join(scratch(), 'mask.png'), size, [marks]);
  const holed = { ...plain, data: plain.data.slice().fill(0, 2000, 2002) };
  const { data } = await engine.run('repair', holed, { mask });
  expect(Math.min(data[2000], data[2001])).toBeGreaterThan(50);
  await expect(engine.run('polish', plain)).rejects.toThrow(/command: .*"denoise"/);
});

it.each([
  [{ axes: 'TYX' }, 'one letter for each of its 2 axes'],
  [{ axes: 'YY' }, 'Y is named twice'],
  [{ axes: 'TX' }, 'Name Y and X'],
  [{ axes: 'YW' }, 'There is no axis W'],
  [{ axes: 'YXS', shape: [8, 8, 72] }, 'S is at most 4'],
  [{ shape: [64, 70] }, 'it has 4608 samples'],
  [{ data: [1, 2] }, 'input.data: Expected one of'],
])('refuses an array with %j', async (change, message) => {
  await expect(engine.denoise({ ...plain, ...change })).rejects.toThrow(message);
});

it('stops a call at its signal, and all calls when it is closed', async () => {
  const own = createEngine({ threads: 1 });
  const folder = scratch();
  const path = await writeNoisy(join(folder, 'in.tif'), { width: 512, height: 512 });
  const slow = { method: 'rrc', sigma: 12 };
  const stop = new AbortController();
  const stopped = own.denoise(path, {
    ...slow,
    signal: stop.signal,
    onProgress: () => stop.abort('why'),
  });
  await expect(stopped).rejects.toBe('why');
  await expect(own.denoise(path, { ...slow, onProgress: () => void own.close() })).rejects.toThrow(
    'closed during',
  );
  await expect(own.denoise(plain)).rejects.toThrow(KindredError);
  expect(filesIn(folder)).toEqual(['in.tif']);
});
