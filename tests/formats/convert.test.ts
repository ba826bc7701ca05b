import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  createPicture,
  type LayoutSketch,
  type Samples,
  toSrgb,
  writePicture,
} from '../../src/formats/index.ts';
import { COMPRESSION } from '../../src/formats/metadata/tags.ts';
import {
  copy,
  craftTiff,
  readAll,
  sameBytes,
  samplePicture,
  scratchFolder,
} from './support/files.ts';
import { EVERY_BLOCK, LINEAR_GREY, PROPHOTO, xmpWithTitle } from './support/metadata.ts';
import { exiftool, lacksExiftool } from './support/outside.ts';

const scratch = scratchFolder();
const EXTENSIONS = ['tif', 'png', 'jpg', 'webp', 'avif'];
const holdsIptc = (extension: string) => extension !== 'webp' && extension !== 'avif';

describe('metadata', () => {
  it.each(EXTENSIONS)('passes from a %s into every format, or is named as lost', async (from) => {
    await writePicture(samplePicture({}, EVERY_BLOCK), scratch(`camera.${from}`));
    for (const to of EXTENSIONS) {
      const warnings = await copy(scratch(`camera.${from}`), scratch(`${from}.${to}`));
      const { metadata } = await readAll(scratch(`${from}.${to}`));
      expect(
        sameBytes(metadata.icc, EVERY_BLOCK.icc) && sameBytes(metadata.xmp, EVERY_BLOCK.xmp),
        to,
      ).toBe(true);
      expect(sameBytes(metadata.iptc, EVERY_BLOCK.iptc), to).toBe(holdsIptc(from) && holdsIptc(to));
      expect(
        warnings.some((warning) => warning.includes('IPTC')),
        to,
      ).toBe(holdsIptc(from) && !holdsIptc(to));
      if (from !== 'tif' && to !== 'tif')
        expect(sameBytes(metadata.exif, EVERY_BLOCK.exif), to).toBe(true);
    }
  });

  it.skipIf(lacksExiftool)(
    "is all there for exiftool, a maker's note with absolute offsets too",
    async () => {
      await craftTiff(scratch('lzw.tif'), samplePicture({}, EVERY_BLOCK), {
        storage: { compression: COMPRESSION.lzw },
      });
      for (const extension of EXTENSIONS)
        await copy(scratch('lzw.tif'), scratch(`judged.${extension}`));
      const names = [
        '-Make',
        '-ISO',
        '-LensModel',
        '-Title',
        '-Keywords',
        '-ColorSpaceData',
        '-Warning',
      ];
      const found = JSON.parse(
        exiftool('-j', ...names, ...EXTENSIONS.map((extension) => scratch(`judged.${extension}`))),
      );
      expect(found).toEqual(
        EXTENSIONS.map((extension) => ({
          SourceFile: expect.any(String),
          Make: 'Canon',
          ISO: 6400,
          LensModel: 'EF50mm f1.8',
          Title: 'Cañón',
          ColorSpaceData: 'RGB ',
          Keywords: holdsIptc(extension) ? 'night' : undefined,
        })),
      );
    },
  );

  it.skipIf(lacksExiftool)('is split over segments where it is too long for one', async () => {
    const title = 'long '.repeat(30_000).trim();
    const icc = Buffer.concat([PROPHOTO], 150_000);
    await writePicture(samplePicture({}, { xmp: xmpWithTitle(title), icc }), scratch('long.jpg'));
    expect(exiftool('-b', '-Title', scratch('long.jpg')) === title).toBe(true);
    expect(sameBytes((await readAll(scratch('long.jpg'))).metadata.icc, icc)).toBe(true);
  });

  it.each(['tif', 'png', 'jpg'])('keeps the print resolution in a %s', async (extension) => {
    await writePicture(
      samplePicture({}, { density: { x: 300, y: 150 } }),
      scratch(`print.${extension}`),
    );
    expect((await readAll(scratch(`print.${extension}`))).metadata.density).toEqual({
      x: expect.closeTo(300, 1),
      y: expect.closeTo(150, 1),
    });
  });
});

describe('samples that a PNG cannot hold as they are', () => {
  const uint = (bits: number) => ({ sampleType: { kind: 'uint', bits } }) as const;
  const cases: [string, Partial<LayoutSketch>, Samples, number[], string | undefined][] = [
    ['12 bits', uint(12), Uint16Array.of(1, 4095), [16, 65535], 'rescaled to 16 bits'],
    ['min-is-white', { minIsWhite: true }, Uint8Array.of(0, 55), [255, 200], undefined],
    [
      'floats from 0 to 1',
      {},
      Float32Array.of(0.25, 1.1),
      [16384, 65535],
      'from 0 to 1 were spread from black to white, and what',
    ],
    ['floats of another range', {}, Float32Array.of(-20, 900), [0, 65535], 'from -20 to 900'],
    ['signed samples', {}, Int16Array.of(-5, 7), [0, 65535], 'from -5 to 7'],
    [
      'premultiplied alpha',
      { alpha: 'premultiplied' },
      Uint8Array.of(20, 51, 0, 0),
      [100, 51, 0, 0],
      'divided out',
    ],
    [
      'a mask',
      { colour: 'rgb', alpha: 'none' },
      Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8),
      [1, 2, 3, 5, 6, 7],
      'extra channels',
    ],
    [
      'CMYK',
      { colour: 'cmyk', alpha: 'none' },
      new Uint8Array(8),
      Array(6).fill(255),
      'converted to sRGB',
    ],
  ];
  it.each(cases)('are converted: %s', async (_, sketch, samples, expected, warning) => {
    const warnings = await writePicture(
      createPicture({ width: 2, height: 1, ...sketch }, [samples]),
      scratch('converted.png'),
      { overwrite: true },
    );
    expect([...(await readAll(scratch('converted.png'))).planes[0]]).toEqual(expected);
    expect(warnings).toEqual(
      warning ? expect.arrayContaining([expect.stringContaining(warning)]) : [],
    );
  });

  it('are refused where a part of the picture would go', async () => {
    await expect(writePicture(samplePicture({ planeCount: 3 }), scratch('no.png'))).rejects.toThrow(
      'no.png: PNG cannot hold a stack of 3 planes',
    );
    await expect(
      writePicture(samplePicture({ colour: 'separate' }), scratch('no.png')),
    ).rejects.toThrow('3 separate channels');
    expect(existsSync(scratch('no.png'))).toBe(false);
  });
});

describe('other conversions', () => {
  it('lays a transparent 16-bit picture on white for JPEG, and says all three losses', async () => {
    const warnings = await writePicture(
      createPicture({ width: 8, height: 8 }, [new Uint16Array(256)]),
      scratch('flat.jpg'),
    );
    expect(warnings.join(' ')).toMatch(/rescaled to 8 bits.*laid on white.*JPEG is lossy/);
    expect(new Set((await readAll(scratch('flat.jpg'))).planes[0])).toEqual(new Set([255]));
  });

  it('does not put a grey profile on RGB samples', async () => {
    const warnings = await writePicture(
      samplePicture({ samplesPerPixel: 1 }, { icc: LINEAR_GREY }),
      scratch('grey.webp'),
    );
    expect(warnings.join(' ')).toMatch(/Grey was written as RGB.*the ICC profile/);
    expect((await readAll(scratch('grey.webp'))).metadata.icc).toBeUndefined();
  });
});

describe('colours for the screen', () => {
  const show = async (colour: 'grey' | 'rgb' | 'cmyk', values: number[], icc?: Uint8Array) => [
    ...(await toSrgb(
      { colour, samples: Uint16Array.from(values, (value) => Math.round(65535 * value)) },
      icc,
    )),
  ];
  const near = (...levels: number[]) => levels.map((level) => expect.closeTo(level, -0.5));

  it('go through the profile', async () => {
    // By the matrices and curves of ROMM RGB and sRGB.
    expect(await show('rgb', [0.5, 0.5, 0.5, 0.5, 0.4, 0.3], PROPHOTO)).toEqual(
      near(146, 146, 146, 171, 116, 90),
    );
    expect(await show('grey', [0.18, 0.002], LINEAR_GREY)).toEqual(near(118, 118, 118, 7, 7, 7));
  });

  it('take inks for those of a common press', async () => {
    const [red, green, blue, ...paper] = await show('cmyk', [1, 0, 0, 0, 0, 0, 0, 0]);
    expect([red < 60, green > 130 && green < 200, blue > 200, paper]).toEqual([
      true,
      true,
      true,
      near(255, 255, 255),
    ]);
  });

  it('ignore a profile that is damaged, or of another colour space', async () => {
    for (const icc of [undefined, PROPHOTO.subarray(0, 140), LINEAR_GREY]) {
      expect(await show('rgb', [0.2, 0.4, 1], icc)).toEqual([51, 102, 255]);
    }
    expect(await show('grey', [0.2, 1], LINEAR_GREY.subarray(0, 140))).toEqual([
      51, 51, 51, 255, 255, 255,
    ]);
  });
});
