import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fromHalf, toHalf } from '../../src/core/image/half-float.ts';
import { decodeLzw, encodeLzw } from '../../src/formats/codecs/lzw.ts';
import { bytesOf } from '../../src/formats/image/samples.ts';
import {
  createWriter,
  type Layout,
  openPicture,
  type SampleType,
} from '../../src/formats/index.ts';
import type { Directory } from '../../src/formats/metadata/directory.ts';
import { COMPRESSION, TAG, TYPE } from '../../src/formats/metadata/tags.ts';
import {
  copy,
  craftTiff,
  randomSamples,
  readAll,
  sameBytes,
  samplePicture,
  scratchFolder,
  UINT16,
  UINT8,
} from './support/files.ts';
import { judge, lacksPython, python } from './support/outside.ts';
import fc from 'fast-check';

const scratch = scratchFolder();

const TYPES: SampleType[] = [
  ...[1, 2, 4, 7, 8, 10, 12, 14, 16, 32].map((bits) => ({ kind: 'uint', bits }) as const),
  ...[8, 16, 32].map((bits) => ({ kind: 'int', bits }) as const),
  ...[16, 32, 64].map((bits) => ({ kind: 'float', bits }) as const),
];

const PIXELS: Partial<Layout>[] = [
  { colour: 'grey', samplesPerPixel: 1, alpha: 'none' },
  { colour: 'grey', samplesPerPixel: 1, alpha: 'none', minIsWhite: true },
  { colour: 'grey', samplesPerPixel: 2, alpha: 'straight' },
  { colour: 'rgb', samplesPerPixel: 3, alpha: 'none' },
  { colour: 'rgb', samplesPerPixel: 4, alpha: 'premultiplied' },
  { colour: 'rgb', samplesPerPixel: 4, alpha: 'none' },
  { colour: 'rgb', samplesPerPixel: 6, alpha: 'straight' },
  { colour: 'cmyk', samplesPerPixel: 4, alpha: 'none' },
  { colour: 'cmyk', samplesPerPixel: 5, alpha: 'straight' },
  { colour: 'separate', samplesPerPixel: 3, alpha: 'none' },
  { colour: 'separate', samplesPerPixel: 7, alpha: 'none' },
];

describe('TIFF', () => {
  it('reads what was written, and writes what was read, for any layout', async () => {
    const anyTiff = fc.record({
      size: fc.record({
        width: fc.integer({ min: 1, max: 50 }),
        height: fc.integer({ min: 1, max: 40 }),
      }),
      pixel: fc.constantFrom(...PIXELS),
      sampleType: fc.constantFrom(...TYPES),
      planeCount: fc.integer({ min: 1, max: 3 }),
      orientation: fc.integer({ min: 1, max: 8 }),
      compression: fc.constantFrom(
        COMPRESSION.none,
        COMPRESSION.lzw,
        COMPRESSION.deflate,
        COMPRESSION.packBits,
      ),
      rows: fc.integer({ min: 1, max: 40 }),
      switches: fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }),
    });
    const roundTrip = fc.asyncProperty(
      anyTiff,
      async ({ size, pixel, compression, rows, switches, ...rest }) => {
        const [big, littleEndian, planar, tiled, predicts] = switches;
        const { kind, bits } = rest.sampleType;
        const canPredict =
          bits % 8 === 0 &&
          (compression === COMPRESSION.lzw || compression === COMPRESSION.deflate);
        const predictor = predicts && canPredict ? (kind === 'float' ? 3 : 2) : 1;
        const chunks = tiled
          ? { chunkWidth: 32, chunkHeight: 16 }
          : { chunkHeight: Math.min(rows, size.height) };
        const picture = samplePicture({ ...size, ...pixel, ...rest });
        const storage = { littleEndian, planar, tiled, compression, predictor, ...chunks };
        await craftTiff(scratch('any.tif'), picture, { big, storage });
        expect(await copy(scratch('any.tif'), scratch('again.tif'))).toEqual([]);
        for (const { layout, planes } of await Promise.all(
          [scratch('any.tif'), scratch('again.tif')].map(readAll),
        )) {
          expect(layout).toEqual(picture.layout);
          for (const [index, plane] of planes.entries())
            expect(sameBytes(plane, await picture.readPlane(index))).toBe(true);
        }
      },
    );
    await fc.assert(roundTrip, { seed: 3, numRuns: 100 });
  });

  it.skipIf(lacksPython)('agrees with tifffile on every kind of storage, both ways', async () => {
    const names: string[] = python('make_tiffs.py', scratch());
    for (const name of names) {
      const { planes } = await readAll(scratch(`${name}.tif`));
      const [found, expected] = [
        Buffer.concat(planes.map(bytesOf)),
        readFileSync(scratch(`${name}.raw`)),
      ];
      const isNear =
        name.startsWith('jpeg') && found.every((value, at) => Math.abs(value - expected[at]) <= 1);
      expect(isNear || found.equals(expected), name).toBe(true);
      await copy(scratch(`${name}.tif`), scratch(`${name}-copy.tif`));
    }
    const [before, after] = ['', '-copy'].map((end) =>
      judge(...names.map((name) => scratch(`${name}${end}.tif`))),
    );
    names.forEach((name, index) => {
      if (name.startsWith('jpeg')) expect(after[index].series, name).toEqual(before[index].series);
      else expect(after[index], name).toEqual(before[index]);
    });
  });

  it('takes planes in any order, and at once', async () => {
    for (const compression of [COMPRESSION.none, COMPRESSION.deflate]) {
      const picture = samplePicture({ planeCount: 6, sampleType: UINT16 });
      const source = await openPicture(
        await craftTiff(scratch('stack.tif'), picture, { storage: { compression } }),
      );
      const writer = await createWriter(source, scratch('shuffled.tif'), { overwrite: true });
      await Promise.all(
        [4, 0, 5, 2, 1, 3].map(async (index) =>
          writer.writePlane(index, await source.readPlane(index)),
        ),
      );
      await writer.commit();
      await source.close();
      expect((await readAll(scratch('shuffled.tif'))).planes).toEqual(
        (await readAll(scratch('stack.tif'))).planes,
      );
    }
  });

  it('reads a plane that is larger than one band, in the other byte order', async () => {
    const picture = samplePicture({
      width: 1500,
      height: 1500,
      samplesPerPixel: 1,
      sampleType: UINT16,
    });
    const { planes } = await readAll(
      await craftTiff(scratch('large.tif'), picture, { storage: { littleEndian: false } }),
    );
    expect(sameBytes(planes[0], await picture.readPlane(0))).toBe(true);
  });

  it("keeps each page's own tags", async () => {
    const edit = (tags: Directory, position: number) =>
      tags.withText(65000, `exposure ${position}`);
    await copy(
      await craftTiff(scratch('tagged.tif'), samplePicture({ planeCount: 3 }), { edit }),
      scratch('tagged-copy.tif'),
    );
    expect(readFileSync(scratch('tagged-copy.tif'), 'latin1').match(/exposure \d/g)).toEqual([
      'exposure 0',
      'exposure 1',
      'exposure 2',
    ]);
  });

  it('copies a thumbnail page that comes first, and says so', async () => {
    const picture = samplePicture({ planeCount: 2 });
    const edit = (tags: Directory, position: number) =>
      tags.withNumbers(TAG.subfileType, TYPE.long, [1 - position]);
    const warnings = await copy(
      await craftTiff(scratch('preview.tif'), picture, { edit }),
      scratch('preview-copy.tif'),
    );
    expect(warnings).toEqual([expect.stringContaining('copied without being cleaned')]);
    expect((await readAll(scratch('preview-copy.tif'))).planes).toEqual([
      await picture.readPlane(1),
    ]);
    expect(
      readFileSync(scratch('preview-copy.tif')).includes(bytesOf(await picture.readPlane(0))),
    ).toBe(true);
  });

  it("leaves out Photoshop's layers, which would hide the result, and says so", async () => {
    const edit = (tags: Directory) =>
      tags.withBytes(TAG.photoshopLayers, TYPE.undefined, Buffer.from('noisy layers'));
    const warnings = await copy(
      await craftTiff(scratch('layers.tif'), samplePicture(), { edit }),
      scratch('flat.tif'),
    );
    expect(warnings).toEqual([expect.stringContaining('layers were not kept')]);
    expect(readFileSync(scratch('flat.tif')).includes('noisy layers')).toBe(false);
  });

  it('keeps YCbCr as stored, and says when a conversion cannot', async () => {
    const edit = (tags: Directory) =>
      tags.withShorts(TAG.photometric, 6).withShorts(TAG.yCbCrSubsampling, 1, 1);
    await craftTiff(scratch('video.tif'), samplePicture(), { edit });
    expect(await copy(scratch('video.tif'), scratch('video-copy.tif'))).toEqual([]);
    expect(await copy(scratch('video.tif'), scratch('video.ome.tif'))).toEqual([
      expect.stringContaining('YCbCr'),
    ]);
  });

  it('takes a gradual colour map for a LUT, and any other for a palette', async () => {
    const indices = samplePicture({ samplesPerPixel: 1 });
    const withMap = (level: (at: number) => number) => (tags: Directory) =>
      tags
        .withShorts(TAG.photometric, 3)
        .withShorts(TAG.colourMap, ...Array.from({ length: 768 }, (_, at) => 257 * level(at)));
    const tinted = await readAll(
      await craftTiff(scratch('lut.tif'), indices, { edit: withMap((at) => (at < 256 ? at : 0)) }),
    );
    expect(tinted.planes).toEqual([await indices.readPlane(0)]);
    expect(tinted.metadata.channels[0].lut?.[200]).toBe(200);

    const scrambled = (at: number) => (at * 101 + (at >> 8)) % 256;
    await craftTiff(scratch('palette.tif'), indices, { edit: withMap(scrambled) });
    expect(await copy(scratch('palette.tif'), scratch('full.tif'))).toEqual([
      expect.stringContaining('palette'),
    ]);
    const colours = [...(await indices.readPlane(0))].flatMap((index) =>
      [0, 256, 512].map((at) => scrambled(at + index)),
    );
    expect([...(await readAll(scratch('full.tif'))).planes[0]]).toEqual(colours);
  });
});

describe('the codings', () => {
  it('gives back LZW input of every length around the changes of code width', () => {
    const data = new Uint8Array(randomSamples(UINT8, 30_000)).filter(
      (value, at, all) => value !== all[at - 1],
    );
    for (let length = 1; length < 4400; length++) {
      const output = new Uint8Array(length + 8);
      expect(decodeLzw(encodeLzw(data.subarray(0, length)), output)).toBe(length);
      expect(sameBytes(output.subarray(0, length), data.subarray(0, length))).toBe(true);
    }
  });

  it('gives back every 16-bit float, and rounds others to the nearest finite one', () => {
    const halves = Array.from({ length: 2 ** 16 }, (_, half) => half).filter(
      (half) => !Number.isNaN(fromHalf(half)),
    );
    expect(halves.filter((half) => toHalf(fromHalf(half)) !== half)).toEqual([]);
    expect([1.0004, 1.0006, 2047.9, 1e9, NaN].map((value) => fromHalf(toHalf(value)))).toEqual([
      1,
      1 + 2 ** -10,
      2048,
      65504,
      NaN,
    ]);
  });
});
