import { readFileSync, writeFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { openPicture, type Samples, writePicture } from '../../src/formats/index.ts';
import { latin1, uintBE } from '../../src/formats/io/bytes.ts';
import { type Chunk, joinPng, splitPng } from '../../src/formats/png/chunks.ts';
import {
  copy,
  editFile,
  meanOf,
  readAll,
  sameBytes,
  samplePicture,
  scratchFolder,
  write,
} from './support/files.ts';
import { exiftool, judge, lacksExiftool, lacksPython, python } from './support/outside.ts';
import fc from 'fast-check';
import sharp from 'sharp';

const scratch = scratchFolder();
const meanError = (a: Samples, b: ArrayLike<number>) =>
  meanOf(Array.from(a, (value, at) => Math.abs(value - b[at])));

describe('lossless formats', () => {
  it('give back any picture that they can hold, hidden colour included', async () => {
    const kinds = [
      ...[1, 2, 4].map((bits) => ['png', bits, 1] as const),
      ...[8, 16].flatMap((bits) => [1, 2, 3, 4].map((count) => ['png', bits, count] as const)),
      ...[3, 4].map((count) => ['webp', 8, count] as const),
      ...[8, 10, 12].flatMap((bits) => [3, 4].map((count) => ['avif', bits, count] as const)),
    ];
    const side = fc.integer({ min: 1, max: 24 });
    const roundTrip = fc.asyncProperty(
      fc.constantFrom(...kinds),
      side,
      side,
      fc.integer({ min: 1, max: 8 }),
      async ([format, bits, samplesPerPixel], width, height, orientation) => {
        const picture = samplePicture({
          format,
          width,
          height,
          samplesPerPixel,
          orientation,
          sampleType: { kind: 'uint', bits },
        });
        expect(await writePicture(picture, scratch(`any.${format}`), { overwrite: true })).toEqual(
          [],
        );
        expect(await copy(scratch(`any.${format}`), scratch(`again.${format}`))).toEqual([]);
        const { layout, planes } = await readAll(scratch(`again.${format}`));
        expect(layout).toEqual(picture.layout);
        expect(sameBytes(planes[0], await picture.readPlane(0))).toBe(true);
      },
    );
    await fc.assert(roundTrip, { seed: 3, numRuns: 50 });
  });
});

describe('PNG', () => {
  /** Of one row, two pixels wide. */
  function craftPng(
    bitDepth: number,
    colourType: number,
    row: number[],
    others: Record<string, number[]> = {},
  ) {
    const chunks: Chunk[] = [
      {
        type: 'IHDR',
        data: Buffer.concat([uintBE(2, 4), uintBE(1, 4), Buffer.of(bitDepth, colourType, 0, 0, 0)]),
      },
      ...Object.entries(others).map(([type, data]) => ({ type, data: Buffer.from(data) })),
      { type: 'IDAT', data: deflateSync(Buffer.of(0, ...row)) },
    ];
    writeFileSync(scratch('crafted.png'), Buffer.concat(joinPng(chunks)));
    return scratch('crafted.png');
  }
  const PLTE = [1, 2, 3, 4, 5, 6];

  it.each([
    ['a 1-bit palette', 1, 3, [0b1000_0000], { PLTE }, [4, 5, 6, 1, 2, 3]],
    ['a 4-bit palette with alpha', 4, 3, [0x01], { PLTE, tRNS: [9] }, [1, 2, 3, 9, 4, 5, 6, 255]],
    ['4-bit grey with a transparent level', 4, 0, [0x3f], { tRNS: [0, 3] }, [51, 0, 255, 255]],
    [
      '16-bit grey with a transparent level',
      16,
      0,
      [1, 2, 3, 4],
      { tRNS: [3, 4] },
      [258, 65535, 772, 0],
    ],
    [
      'RGB with a transparent colour',
      8,
      2,
      PLTE,
      { tRNS: [0, 1, 0, 2, 0, 3] },
      [1, 2, 3, 0, 4, 5, 6, 255],
    ],
  ])('expands %s, and says so', async (_, bitDepth, colourType, row, others, expected) => {
    const warnings = await copy(
      craftPng(bitDepth, colourType, row, others),
      scratch('expanded.png'),
    );
    expect(warnings).toEqual([expect.stringContaining('was replaced by')]);
    expect([...(await readAll(scratch('expanded.png'))).planes[0]]).toEqual(expected);
  });

  it('copies the chunks that stay true, and names those that do not', async () => {
    const others = {
      gAMA: [0, 1, 0x86, 0xa0],
      cICP: [9, 16, 0, 1],
      tEXt: [...latin1('a\0b')],
      miNe: [1],
      miNE: [2],
    };
    expect(await copy(craftPng(8, 0, [7, 9], others), scratch('chunks.png'))).toEqual([
      expect.stringContaining('miNE'),
    ]);
    const types = splitPng(readFileSync(scratch('chunks.png'))).map(({ type }) => type);
    expect(types).toEqual(['IHDR', 'gAMA', 'cICP', 'tEXt', 'miNe', 'IDAT']);
    expect([...(await readAll(scratch('chunks.png'))).planes[0]]).toEqual([7, 9]);
  });

  it('refuses data that unpacks to more than its header says', async () => {
    await expect(readAll(craftPng(8, 0, Array(50_000).fill(0)))).rejects.toThrow(
      'more than the stated size',
    );
  });

  it('keeps an interlaced picture interlaced, whichever passes are empty', async () => {
    for (const [width, height] of [
      [1, 1],
      [2, 9],
      [5, 3],
      [19, 11],
    ]) {
      const samples = await samplePicture({ width, height }).readPlane(0);
      await sharp(samples, { raw: { width, height, channels: 3 } })
        .png({ progressive: true })
        .toFile(scratch('woven.png'));
      await copy(scratch('woven.png'), scratch('rewoven.png'));
      expect((await sharp(readFileSync(scratch('rewoven.png'))).metadata()).isProgressive).toBe(
        true,
      );
      expect(sameBytes((await readAll(scratch('rewoven.png'))).planes[0], samples)).toBe(true);
    }
  });
});

describe('JPEG', () => {
  it.each([
    ['grey', 1],
    ['rgb', 3],
    ['cmyk', 4],
  ] as const)('keeps %s, at high quality', async (colour, count) => {
    const samples = Uint8Array.from(
      { length: 64 * 64 * count },
      (_, at) => 20 + 40 * (at % count) + (Math.floor(at / count) % 64),
    );
    await copy(
      await write(scratch('first.jpg'), { width: 64, height: 64, colour, alpha: 'none' }, [
        samples,
      ]),
      scratch('second.jpg'),
    );
    const { layout, planes } = await readAll(scratch('second.jpg'));
    expect(layout.colour).toBe(colour);
    expect(meanError(planes[0], samples)).toBeLessThan(0.7);
  });

  it("keeps a motion photo's video at the end", async () => {
    await writePicture(samplePicture(), scratch('motion.jpg'));
    editFile(scratch('motion.jpg'), (bytes) =>
      Buffer.concat([bytes, latin1('\0\0\0\x18ftypmp42 video')]),
    );
    expect(await copy(scratch('motion.jpg'), scratch('moving.jpg'))).toEqual([]);
    expect(readFileSync(scratch('moving.jpg'), 'latin1')).toMatch(/\xff\xd9.{4}ftypmp42 video$/);
    expect(await copy(scratch('motion.jpg'), scratch('still.png'))).toEqual([
      expect.stringContaining('a video'),
    ]);
  });

  it('reads a file with stray bytes between its segments', async () => {
    await writePicture(samplePicture(), scratch('stray.jpg'));
    const { planes } = await readAll(scratch('stray.jpg'));
    editFile(scratch('stray.jpg'), (bytes) =>
      Buffer.concat([bytes.subarray(0, -2), Buffer.alloc(40, 1), bytes.subarray(-2)]),
    );
    expect((await readAll(scratch('stray.jpg'))).planes).toEqual(planes);
  });
});

describe.skipIf(lacksPython)('files from other encoders', () => {
  beforeAll(() => void python('make_photos.py', scratch()));
  const smooth = () => readFileSync(scratch('smooth.raw'));

  it('reads and writes lossless AVIF of 8, 10 and 12 bits exactly', async () => {
    const names = ['8-3', '8-4', '10-3', '12-4'].map((kind) => scratch(`lossless-${kind}`));
    for (const name of names) {
      expect(
        sameBytes((await readAll(`${name}.avif`)).planes[0], readFileSync(`${name}.raw`)),
        name,
      ).toBe(true);
      await copy(`${name}.avif`, `${name}-copy.avif`);
    }
    expect(judge(...names.map((name) => `${name}-copy.avif`))).toEqual(
      judge(...names.map((name) => `${name}.avif`)),
    );
  });

  it.skipIf(lacksExiftool)(
    'keeps an HDR AVIF at 10 bits, with its primaries and curve',
    async () => {
      expect(await copy(scratch('hdr.avif'), scratch('hdr-copy.avif'))).toEqual([]);
      expect(
        exiftool(
          '-n',
          '-s3',
          '-ColorPrimaries',
          '-TransferCharacteristics',
          scratch('hdr-copy.avif'),
        ),
      ).toBe('9\n16\n');
      const { layout, planes } = await readAll(scratch('hdr-copy.avif'));
      expect(layout.sampleType.bits).toBe(10);
      expect(
        meanError(
          planes[0],
          Array.from(smooth(), (value) => 4 * value),
        ),
      ).toBeLessThan(4);
    },
  );

  it('reads a grey AVIF as grey', async () => {
    const { layout, planes } = await readAll(scratch('grey.avif'));
    expect(layout.colour).toBe('grey');
    expect(
      meanError(
        planes[0],
        smooth().filter((_, at) => at % 3 === 0),
      ),
    ).toBeLessThan(1);
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'leaves an AVIF of orientation %i as stored, to be shown as before',
    async (orientation) => {
      const source = scratch(`turned-${orientation}.avif`);
      const { layout, planes } = await readAll(source);
      expect(layout).toMatchObject({ orientation, width: 56, height: 40 });
      expect(meanError(planes[0], smooth())).toBeLessThan(2);
      const shown = (path: string) => sharp(readFileSync(path)).autoOrient().raw().toBuffer();
      for (const result of [scratch('turned.avif'), scratch('turned.png')]) {
        await copy(source, result);
        expect(meanError(await shown(result), await shown(source))).toBeLessThan(2);
      }
    },
  );

  it.each(['png', 'webp', 'avif'])(
    'refuses an animated %s rather than keep one frame',
    async (extension) => {
      await expect(openPicture(scratch(`animated.${extension}`))).rejects.toThrow(
        'this is an animation',
      );
    },
  );

  it.skipIf(lacksExiftool)('keeps the second picture of a JPEG where its index says', async () => {
    await copy(scratch('two-pictures.jpg'), scratch('two-copy.jpg'));
    const [before, after] = ['two-pictures.jpg', 'two-copy.jpg'].map((name) =>
      exiftool('-j', '-b', '-MPImage2', scratch(name)),
    );
    expect(JSON.parse(before)[0].MPImage2).toMatch(/^base64:\/9j\//);
    expect(JSON.parse(after)[0].MPImage2).toBe(JSON.parse(before)[0].MPImage2);
  });

  it('keeps a progressive JPEG progressive', async () => {
    await copy(scratch('progressive.jpg'), scratch('progressive-copy.jpg'));
    expect((await sharp(scratch('progressive-copy.jpg')).metadata()).isProgressive).toBe(true);
  });

  it.each(['libtiff-jpeg.tif', 'libtiff-ycbcr.tif'])(
    'reads %s, whose tables are in a tag, and writes it losslessly',
    async (name) => {
      const { planes } = await readAll(scratch(name));
      expect(meanError(planes[0], smooth())).toBeLessThan(1);
      expect(await copy(scratch(name), scratch('deflated.tif'))).toEqual([
        expect.stringContaining('Deflate'),
      ]);
      expect((await readAll(scratch('deflated.tif'))).planes).toEqual(planes);
    },
  );

  it("expands Pillow's palette TIFF", async () => {
    expect(
      sameBytes(
        (await readAll(scratch('palette.tif'))).planes[0],
        readFileSync(scratch('palette.raw')),
      ),
    ).toBe(true);
  });
});
