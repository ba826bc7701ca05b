import { beforeAll, describe, expect, it } from 'vitest';
import {
  createPicture,
  createWriter,
  openPicture,
  writePicture,
} from '../../../src/formats/index.ts';
import { copy, editFile, readAll, scratchFolder } from '../support/files.ts';
import { lacksModules, python } from '../support/outside.ts';
import { axesOf, counting, judge, readSeries } from './support.ts';

const scratch = scratchFolder();

describe.skipIf(lacksModules('mrcfile', 'astropy'))('MRC, FITS and NumPy files', () => {
  let made: Record<string, (number | null)[]>;
  beforeAll(() => {
    made = python('../instruments/make_arrays.py', scratch());
  }, 120_000);

  it('are read with the values that their libraries wrote', async () => {
    for (const [name, values] of Object.entries(made)) {
      const { planes } = await readAll(scratch(name));
      const expected = values.map((value) => value ?? NaN);
      expect(
        planes.flatMap((plane) => [...plane]),
        name,
      ).toEqual(expected);
    }
    expect(axesOf(await readAll(scratch('volumes.mrc')))).toBe('z2 t3');
    expect((await readAll(scratch('5x7x3.npy'))).layout.colour).toBe('rgb');
    expect((await readAll(scratch('u1.fits'))).metadata.description).toBe("M 51's / core");
  });

  it('come back as themselves, with their types and headers', async () => {
    const names = Object.keys(made);
    for (const name of names) await copy(scratch(name), scratch(`copy-${name}`));
    const judged = judge(
      ...['', 'copy-'].flatMap((start) => names.map((name) => scratch(start + name))),
    );
    names.forEach((name, at) => {
      // The library's own statistics of 16-bit floats overflow.
      const statistics = name.endsWith('.mrc') ? { hasTrueStatistics: true } : {};
      const expected = judged[at].map((series: object) => ({ ...series, ...statistics }));
      expect(judged[names.length + at], name).toEqual(expected);
    });
  });

  it('are written from other formats, and at another bit depth', async () => {
    const planes = [0, 1, 2, 3].map((at) => counting(35, 20_000 * at));
    const axes = [{ name: 'z', size: 4 }] as const;
    const pixelSize = { x: 0.5, y: 0.5, z: 2, unit: 'nm' };
    const picture = createPicture({ width: 7, height: 5, axes }, planes, { pixelSize });
    const paths = ['new.mrc', 'new.fits', 'new.npy'].map((name) => scratch(name));
    const warnings = await Promise.all(paths.map((path) => writePicture(picture, path)));
    expect(warnings.map((each) => /pixel size/.test(each.join()))).toEqual([false, true, true]);

    for (const path of paths) {
      const source = await openPicture(path);
      const layout = { ...source.layout, sampleType: { kind: 'float', bits: 32 } } as const;
      const writer = await createWriter({ ...source, layout }, path.replace('new', 'float'));
      for (const [at, plane] of planes.entries())
        await writer.writePlane(at, Float32Array.from(plane));
      await writer.commit().finally(() => source.close());
    }
    const judged = judge(...paths, ...paths.map((path) => path.replace('new', 'float'))).flat();
    const distinct = (at: number) => new Set(judged.slice(at, at + 3).map(({ digest }) => digest));
    expect([distinct(0).size, distinct(3).size]).toEqual([1, 1]);
    expect(judged[0]).toMatchObject({
      shape: [4, 5, 7],
      size: [5, 5, 20],
      hasTrueStatistics: true,
    });
    expect(judged.slice(3).map(({ type }) => type)).toEqual(['<f4', '>f4', '<f4']);
  });

  it('have a series for each image of a FITS, and lose stale checksums', async () => {
    const series = await readSeries(scratch('extensions.fits'));
    expect(series.map(({ metadata }) => metadata.name)).toEqual(['SCI', undefined]);
    expect(await copy(scratch('summed.fits'), scratch('unsummed.fits'))).toEqual([
      expect.stringContaining('checksums were removed'),
    ]);
  });

  it.each([
    ['compressed.fits', 'funpack'],
    ['complex.npy', 'complex numbers'],
    ['objects.npy', 'objects'],
  ])('say why %s cannot be read', async (name, words) => {
    await expect(openPicture(scratch(name))).rejects.toThrow(words);
  });
});

describe("IMOD's own kinds of MRC", () => {
  /** Two rows of three pixels, whose bytes count up from 0xf0. */
  async function imod(mode: number, length: number) {
    const path = scratch(`imod-${mode}.mrc`);
    await writePicture(createPicture({ width: 3, height: 2 }, [counting(6)]), path);
    return editFile(path, (bytes) => {
      bytes.writeInt32LE(mode, 12);
      bytes.write('IMOD', 152);
      return Buffer.concat([bytes.subarray(0, 1024), Uint8Array.from(counting(length, 0xf0))]);
    });
  }

  it.each([
    ['unsigned bytes', 0, 6, [240, 241, 242, 243, 244, 245]],
    ['4-bit samples', 101, 4, [0, 15, 1, 2, 15, 3]],
  ])('have %s', async (_, mode, length, values) => {
    const [{ planes, result }] = await readSeries(await imod(mode, length), () => scratch('i.mrc'));
    expect([...planes[0]]).toEqual(values);
    expect([...(await readAll(result)).planes[0]]).toEqual(values);
  });
});
