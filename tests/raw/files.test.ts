import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LEVELS, photograph, X_TRANS } from '../../bench/support/cameras.ts';
import { KindredError } from '../../src/core/errors.ts';
import { createWriter, openPicture } from '../../src/formats/index.ts';
import type { Directory } from '../../src/formats/metadata/directory.ts';
import { DNG } from '../../src/formats/metadata/dng.ts';
import { TAG, TYPE } from '../../src/formats/metadata/tags.ts';
import { kindred } from '../cli/support.ts';
import { copy, readAll, sameBytes, scratchFolder } from '../formats/support/files.ts';
import { lacksExiftool, lacksModules, python, tagsOf } from '../formats/support/outside.ts';
import { lacksSharedData, sharedData } from '../support/shared.ts';
import {
  colourfulScene,
  developed,
  developWithLibRaw,
  greatestDifference,
  meanColour,
  psnrOf,
  takePhotograph,
} from './support.ts';

const scratch = scratchFolder();
const lacksRawpy = lacksModules('rawpy', 'tifffile');
const lacksRawTherapee = !process.env.CI && spawnSync('rawtherapee-cli').error !== undefined;

/** Writes the file as if it had been cleaned, by a step so small that it does not show. */
async function nudge(from: string, to: string) {
  const picture = await openPicture(from);
  try {
    const writer = await createWriter(picture, to, { overwrite: true });
    const samples = await picture.readPlane(0);
    for (let at = 0; at < 3; at++) samples[at] += 64;
    await writer.writePlane(0, samples);
    await writer.commit();
    return to;
  } finally {
    await picture.close();
  }
}

describe('a DNG', () => {
  it('has a black level for each photosite, margins and an orientation', async () => {
    const edit = (tags: Directory) =>
      tags
        .withShorts(DNG.blackSize, 2, 2)
        .withShorts(DNG.black, 2048, 2148, 2248, 2348)
        .withShorts(DNG.activeArea, 4, 6, 110, 150)
        .withShorts(TAG.orientation, 6);
    const spoil = (samples: Uint16Array) =>
      samples.forEach(
        (_, at) => (samples[at] = 3048 + 100 * (at % 2) + 200 * (Math.floor(at / 150) % 2)),
      );
    const { layout, planes } = await readAll(
      takePhotograph(scratch('levels.dng'), { edit, spoil }),
    );
    expect(layout).toMatchObject({ width: 144, height: 106, orientation: 6 });
    expect(new Set(planes[0])).toEqual(new Set([layout.sensor!.black + 4 * 1000]));
  });

  it.each([
    ['Bayer', {}],
    ['X-Trans', { pattern: X_TRANS }],
  ])('of %s stays a mosaic while unchanged, and is linear once changed', async (_, camera) => {
    const source = takePhotograph(scratch('source.dng'), { ...camera, photons: 20_000 });
    await copy(source, scratch('same.dng'));
    const [before, same] = [await readAll(source), await readAll(scratch('same.dng'))];
    expect(same.layout).toEqual(before.layout);
    expect(sameBytes(same.planes[0], before.planes[0])).toBe(true);
    const linear = await nudge(source, scratch('linear.dng'));
    expect((await readAll(linear)).layout.sensor?.pattern).toBeUndefined();
    // Only what overshot below black is lost.
    expect(psnrOf(await developed(linear), await developed(source))).toBeGreaterThan(45);
    expect(psnrOf(await developed(source), colourfulScene().planes[0])).toBeGreaterThan(26);
  });

  it.skipIf(lacksExiftool)('stays a mosaic if its lens corrections need one', async () => {
    // One optional opcode that nobody knows, with no parameters.
    const opcodes = Buffer.from('00000001000003e7010300000000000100000000', 'hex');
    const edit = (tags: Directory) =>
      tags.withBytes(DNG.opcodesWhenLinear, TYPE.undefined, opcodes);
    const result = await nudge(
      takePhotograph(scratch('phone.dng'), { edit, hasProfile: true }),
      scratch('kept.dng'),
    );
    const [tags] = tagsOf(result);
    expect(tags).toMatchObject({
      'SubIFD:BlackLevel': LEVELS.black,
      'SubIFD:CFAPattern2': '0 1 1 2',
    });
    expect(tags).toHaveProperty('IFD0:PreviewImage');
    expect(readFileSync(result).includes(opcodes)).toBe(true);
    expect(Object.keys(tags).join()).not.toContain('NoiseProfile');
  });

  it('that is cut or altered gives an image or our own error', async () => {
    const whole = photograph(colourfulScene(32, 32));
    const inTags = fc.noBias(fc.integer({ min: 8 + 2 * 32 * 32, max: whole.length - 1 }));
    const altered = fc
      .tuple(inTags, fc.constantFrom(0, 1, 3, 0x7f, 0xff))
      .map(([at, value]) => Buffer.from(whole).fill(value, at, at + 1));
    const cut = fc.nat(whole.length - 1).map((length) => whole.subarray(0, length));
    const survives = fc.asyncProperty(fc.oneof(cut, altered, altered, altered), async (bytes) => {
      writeFileSync(scratch('altered.dng'), bytes);
      await nudge(scratch('altered.dng'), scratch('from-altered.dng')).catch((error) => {
        if (!(error instanceof KindredError)) throw error;
      });
    });
    await fc.assert(survives, { seed: 2, numRuns: 60, endOnFailure: true });
  });
});

describe('the command line', () => {
  it('tells of bad RAW files in a line each, and goes on', async () => {
    mkdirSync(scratch('card'));
    const good = takePhotograph(scratch('card', 'c.dng'));
    writeFileSync(scratch('card', 'a.dng'), readFileSync(good).subarray(0, 9000));
    takePhotograph(scratch('card', 'b.gpr'), {
      edit: (tags) => tags.withShorts(TAG.compression, 9),
    });
    const { code, stderr } = await kindred(scratch('card'), [
      'denoise',
      'a.dng',
      'b.gpr',
      'c.dng',
      '--preset',
      'fast',
    ]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/a\.dng: .*cut short/);
    expect(stderr).toMatch(/b\.gpr: .*GoPro/);
    expect(existsSync(scratch('card', 'c-denoised.dng'))).toBe(true);
  });

  it('never replaces a RAW file, but may replace its own result', async () => {
    const [source, other] = ['mine.dng', 'other.tif'].map((name) => takePhotograph(scratch(name)));
    const before = readFileSync(source);
    for (const target of [source, other])
      await expect(copy(source, target)).rejects.toThrow('never replaces');
    for (let turn = 0; turn < 2; turn++) await copy(source, scratch('result.dng'));
    await expect(copy(scratch('result.dng'), scratch('result.dng'))).rejects.toThrow(
      'never replaces',
    );
    expect([source, other].every((path) => readFileSync(path).equals(before))).toBe(true);
  });
});

describe.skipIf(lacksSharedData)("real cameras' files", () => {
  const real = (name: string) => join(sharedData, 'raw', name);
  const names = [
    'canon_6d.dng',
    'canon_d30.crw',
    'colorchart.dng',
    'kodak_dc50.kdc',
    'pigallery.dng',
  ];

  it.skipIf(lacksRawpy)(
    'give DNGs and TIFFs with the size and the colours of their own',
    async () => {
      const results = [];
      for (const name of names) results.push(await nudge(real(name), scratch(`${name}.dng`)));
      const all = await developWithLibRaw([...names.map(real), ...results], (at) =>
        scratch(`${at}.tif`),
      );
      names.forEach((name, at) => {
        const [before, after] = [all[at], all[names.length + at]];
        expect(after.layout, name).toEqual(before.layout);
        expect(
          greatestDifference(meanColour(after.planes[0]), meanColour(before.planes[0])),
          name,
        ).toBeLessThan(1.5);
      });
      await copy(real('kodak_dc50.kdc'), scratch('plain.tif'));
      const plain = await readAll(scratch('plain.tif'));
      expect(
        greatestDifference(meanColour(plain.planes[0]), meanColour(all[3].planes[0])),
      ).toBeLessThan(1.5);
      expect(plain.metadata.icc).toBeDefined();
    },
  );

  it.skipIf(lacksRawTherapee)(
    'give a DNG that RawTherapee develops like the original',
    async () => {
      const sources = [
        real('colorchart.dng'),
        await nudge(real('colorchart.dng'), scratch('chart.dng')),
      ];
      const env = {
        ...process.env,
        HOME: scratch(),
        XDG_CONFIG_HOME: scratch(),
        XDG_CACHE_HOME: scratch(),
      };
      const [before, after] = await Promise.all(
        sources.map((source, at) => {
          spawnSync(
            'rawtherapee-cli',
            ['-q', '-Y', '-t', '-o', scratch(`rt${at}.tif`), '-c', source],
            { env },
          );
          return readAll(scratch(`rt${at}.tif`));
        }),
      );
      // It trims 4 pixels from each side of whatever it demosaics.
      expect([after.layout.width - 8, after.layout.height - 8]).toEqual([
        before.layout.width,
        before.layout.height,
      ]);
      expect(
        greatestDifference(meanColour(after.planes[0]), meanColour(before.planes[0])),
      ).toBeLessThan(2);
    },
  );

  it('are refused if they are cut', async () => {
    for (const name of names) {
      const bytes = readFileSync(real(name));
      writeFileSync(scratch(`cut-${name}`), bytes.subarray(0, bytes.length >> 1));
      await expect(openPicture(scratch(`cut-${name}`)), name).rejects.toThrow(
        /cut short|file ends/,
      );
    }
  });
});

describe.skipIf(lacksModules('pillow_heif'))('a HEIC', () => {
  it('has the samples that libheif gives, with all its bits, and its metadata', async () => {
    const expected = python('../../raw/make_heic.py', scratch());
    for (const [name, { bits, values }] of Object.entries<{ bits: number; values: number[] }>(
      expected,
    )) {
      const { layout, planes, metadata } = await readAll(scratch(name));
      expect(layout, name).toMatchObject({ width: 70, height: 38, sampleType: { bits } });
      expect(greatestDifference([...planes[0]], values), name).toBeLessThan(bits > 8 ? 257 : 2);
      expect(new Set(planes[0]).size > 256, name).toBe(bits > 8);
      expect(metadata.description).toBe('A ramp');
    }
    writeFileSync(scratch('cut.heic'), readFileSync(scratch('8.heic')).subarray(0, -40));
    await expect(readAll(scratch('cut.heic'))).rejects.toThrow(KindredError);
  });
});
