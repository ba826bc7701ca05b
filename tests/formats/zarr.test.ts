import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { KindredError } from '../../src/core/errors.ts';
import { createWriter, listSeries, openPicture, writePicture } from '../../src/formats/index.ts';
import { filesIn, put } from '../engine/support.ts';
import { lacksSharedData, sharedData } from '../support/shared.ts';
import {
  copy,
  editFile,
  meanOf,
  readAll,
  samplePicture,
  scratchFolder,
  UINT16,
} from './support/files.ts';
import { lacksModules, python } from './support/outside.ts';
import fc from 'fast-check';

const scratch = scratchFolder();
const lacksZarr = lacksModules('zarr');
const judge = (...paths: string[]) => python('zarr_stores.py', 'judge', ...paths);
const FILLS = { blosc: 0, fortran: 7, delta: 0, raw: NaN, zstd: 0, sharded: 0, transposed: 0 };
const store = (name: string) => scratch(`${name}.ome.zarr`);

describe.skipIf(lacksZarr)('stores that zarr wrote', () => {
  beforeAll(() => void python('zarr_stores.py', 'make', scratch()));

  it.each(Object.entries(FILLS))('%s has its samples, axes and calibration', async (name, fill) => {
    const { layout, metadata, planes } = await readAll(store(name));
    expect(layout).toMatchObject({
      width: 30,
      height: 21,
      axes: [
        { name: 'z', size: 5 },
        { name: 'c', size: 2 },
      ],
    });
    expect(metadata.pixelSize).toEqual({ x: 0.5, y: 0.25, z: 2, unit: 'µm' });
    expect(metadata.channels.map(({ name, lut }) => [name, lut[767]])).toEqual([
      ['DAPI', 255],
      ['細胞', 0],
    ]);
    const isUnwritten = (at: number) => at < 2 * 630 && at % 630 < 8 * 30 && at % 30 < 16;
    const samples = planes.flatMap((plane) => [...plane]);
    expect(samples).toEqual(samples.map((_, at) => (isUnwritten(at) ? fill : at)));
  });

  it('come back as they were stored, with their labels, under a new pyramid', async () => {
    const names = Object.keys(FILLS);
    for (const name of names) expect(await copy(store(name), store(`copy-${name}`))).toEqual([]);
    const judged = judge(...names.map(store), ...names.map((name) => store(`copy-${name}`)));
    names.forEach((name, at) => {
      const [before, after] = [judged[at], judged[names.length + at]];
      expect({ ...after, pyramidError: 0 }, name).toEqual({ ...before, pyramidError: 0 });
      expect([before.pyramidError > 100, after.pyramidError <= 0.5], name).toEqual([true, true]);
    });
  });

  it('give the fields of a plate as series, and keep the layout of a converted file', async () => {
    expect((await listSeries(scratch('plate.zarr'))).series.map(({ name }) => name)).toEqual([
      'A/1/0',
      'B/2/0',
    ]);
    expect(await copy(scratch('plate.zarr'), store('field'))).toEqual([
      expect.stringContaining('one image of the store'),
    ]);
    await copy(scratch('converted.zarr'), scratch('again.zarr'));
    expect(readFileSync(scratch('again.zarr/.zattrs'), 'utf8')).toContain('bioformats2raw');
    const [field, converted, source] = judge(
      store('field'),
      scratch('again.zarr/0'),
      store('blosc'),
    );
    expect([field.digest, converted.digest]).toEqual([source.digest, source.digest]);
  });

  it('are made from any picture, with a channel for each sample', async () => {
    const metadata = { pixelSize: { x: 2, y: 3, unit: 'nm' }, frameInterval: 4 };
    const picture = samplePicture(
      { width: 1030, height: 3, planeCount: 2, axes: [{ name: 't', size: 2 }] },
      metadata,
    );
    expect(await writePicture(picture, store('new'))).toEqual([]);
    const [{ arrays, pyramidError }] = judge(store('new'));
    expect(arrays.map(([shape]) => shape.join())).toEqual([
      '2,3,1,3,1030',
      '2,3,1,2,515',
      '2,3,1,1,258',
    ]);
    expect(pyramidError).toBeLessThanOrEqual(0.5);
    const result = await readAll(store('new'));
    expect(result.metadata).toMatchObject(metadata);
    expect(result.planes[4]).toEqual((await picture.readPlane(1)).filter((_, at) => at % 3 === 1));
  });

  it.each(['blosc', 'delta', 'zstd', 'sharded', 'transposed'])(
    'like %s, with a file cut, altered or missing, give a result or one clear line',
    async (name) => {
      const [path, result] = [store(`fuzzed-${name}`), store(`from-${name}`)];
      cpSync(store(name), path, { recursive: true });
      const files = filesIn(path).filter((file) => !/^(labels|s[12]\/(c|\d))/.test(file));
      const documents = files.filter((file) => /\.z|\.json/.test(file));
      const harm = fc.record({
        file: fc.oneof(fc.constantFrom(...files), fc.constantFrom(...documents)),
        kind: fc.constantFrom('remove', 'cut', 'byte', 'byte', 'value', 'value', 'value'),
        place: fc.noBias(fc.nat(9999)),
        byte: fc.constantFrom(0, 1, 0x39, 0x7f, 0xff),
        value: fc.constantFrom(
          '0',
          '-1',
          '3',
          '1.5',
          '1e15',
          'null',
          '[]',
          '{}',
          '"../s1"',
          '"constructor"',
        ),
      });
      const survives = fc.asyncProperty(harm, async ({ file, kind, place, byte, value }) => {
        const whole = readFileSync(join(path, file));
        const values = [...whole.toString('latin1').matchAll(/-?[\d.]+(?=[,\s\]}])|"[^"]*"(?!:)/g)];
        const { 0: old = '', index = 0 } = values[place % values.length] ?? {};
        const at = place % whole.length;
        if (kind === 'remove') rmSync(join(path, file));
        else if (kind === 'cut') writeFileSync(join(path, file), whole.subarray(0, at));
        else if (kind === 'byte')
          writeFileSync(join(path, file), Buffer.from(whole).fill(byte, at, at + 1));
        else
          writeFileSync(
            join(path, file),
            Buffer.concat([
              whole.subarray(0, index),
              Buffer.from(value),
              whole.subarray(index + old.length),
            ]),
          );
        const before = process.memoryUsage.rss();
        const failure = await copy(path, result).then(
          () => undefined,
          (error) => error,
        );
        writeFileSync(join(path, file), whole);
        expect(process.memoryUsage.rss() - before).toBeLessThan(200e6);
        if (failure && !(failure instanceof KindredError)) throw failure;
        if (failure) expect(failure.message).toMatch(/^.*(fuzzed|from)-[\w.]+: .*\.$/);
        else expect((await readAll(result)).planes.length).toBeGreaterThan(0);
      });
      await fc.assert(survives, {
        seed: 3,
        numRuns: 16,
        endOnFailure: true,
      });
    },
  );

  it('are refused when a chunk claims more than it can hold, before memory is taken', async () => {
    cpSync(store('blosc'), store('lying'), { recursive: true });
    editFile(join(store('lying'), 's0/1.0.0.0'), (bytes) => bytes.fill(0x7f, 4, 8));
    await expect(readAll(store('lying'))).rejects.toThrow('chunk 1.0.0.0 of array "s0"');
  });
});

describe('a result that is a folder', () => {
  const picture = samplePicture({ samplesPerPixel: 1, sampleType: UINT16, planeCount: 2 });

  it('appears whole or not at all', async () => {
    mkdirSync(scratch('atomic'));
    const writer = await createWriter(picture, scratch('atomic/a.zarr'));
    await writer.writePlane(0, await picture.readPlane(0));
    expect(existsSync(scratch('atomic/a.zarr'))).toBe(false);
    await expect(writer.commit()).rejects.toThrow('Not every plane');
    await writer.discard();
    expect(readdirSync(scratch('atomic'))).toEqual([]);
  });

  it('replaces only a store, only when asked, and all of it', async () => {
    const path = scratch('replaced/a.zarr');
    put(join(path, 'thesis.txt'), 'mine');
    await expect(writePicture(picture, path, { overwrite: true })).rejects.toThrow(
      'holds other things',
    );
    put(join(path, '.zgroup'), '{}');
    await expect(writePicture(picture, path)).rejects.toThrow('already exists');
    await writePicture(picture, path, { overwrite: true });
    expect([readdirSync(scratch('replaced')), readdirSync(path).sort()]).toEqual([
      ['a.zarr'],
      ['.zattrs', '.zgroup', '0'],
    ]);
  });

  it.skipIf(process.platform === 'win32')('is as private as its source', async () => {
    await writePicture(picture, scratch('private.zarr'), { privacy: { mode: 0o700, gid: 0 } });
    expect(statSync(scratch('private.zarr')).mode & 0o077).toBe(0);
  });

  it('is not read beyond its own folder', async () => {
    await writePicture(picture, scratch('inner.zarr'));
    editFile(scratch('inner.zarr/.zattrs'), (bytes) =>
      Buffer.from(String(bytes).replace('"0"', '"../inner.zarr/0"')),
    );
    await expect(openPicture(scratch('inner.zarr'))).rejects.toThrow('leads nowhere');
  });
});

it.skipIf(lacksSharedData)('reads real stores and sets as other readers do', async () => {
  const rows = readFileSync(join(sharedData, 'vendor/expected.tsv'), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'));
  const ours = rows.filter(([file]) => /\.(zarr|tif)$/.test(file));
  expect(ours.length).toBeGreaterThan(8);
  for (const [file, series, shape, , , , channels, mean] of ours) {
    const { layout, metadata, planes } = await readAll(join(sharedData, 'vendor', file), {
      series: Number(series),
    });
    const sizes = [...layout.axes.map(({ size }) => size).reverse(), layout.height, layout.width];
    expect(sizes.join('x'), file).toBe(shape);
    expect(meanOf(planes.map(meanOf)), file).toBeCloseTo(Number(mean), 3);
    if (channels) expect(metadata.channels.map(({ name }) => name).join('|'), file).toBe(channels);
  }
});
