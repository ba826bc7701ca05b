import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksSharedData, sharedData } from '../support/shared.ts';
import { copy, meanOf, readAll, sameBytes, scratchFolder } from './support/files.ts';
import { judge, kindred, lacksExiftool, lacksPython, tagsOf } from './support/outside.ts';

const folder = join(sharedData, 'formats');
const scratch = scratchFolder();
const table = lacksSharedData ? '' : readFileSync(join(folder, 'expected.tsv'), 'utf8');
const rows = table
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'));
const names = rows.map(([name]) => name);
const isLossy = (name: string) => /\.(jpg|webp|avif)$/.test(name);
const resultOf = (run: string, name: string) => scratch(run, name.replace('.lsm', '.tif'));

describe.skipIf(lacksSharedData)('the sample files of other projects', () => {
  it('read as their table says', async () => {
    expect(rows.length).toBeGreaterThan(30);
    for (const [name, ...expected] of rows) {
      const { layout, metadata, planes } = await readAll(join(folder, name));
      const { width, height, samplesPerPixel, planeCount, sampleType, orientation } = layout;
      const type = sampleType.kind + sampleType.bits;
      const found = [
        width,
        height,
        samplesPerPixel,
        planeCount,
        type,
        metadata.icc ? 'yes' : 'no',
        orientation,
      ];
      expect(found.map(String), name).toEqual(expected.slice(0, 7));
      const mean = Number(expected[7]);
      expect(Math.abs(meanOf(planes.map(meanOf)) - mean), name).toBeLessThan(
        isLossy(name) ? 0.5 : 1e-6 * mean,
      );
    }
  });

  it.skipIf(lacksPython || lacksExiftool)('come back the same at strength 0', async () => {
    kindred('denoise', folder, '-o', scratch('same'), '--strength', '0');
    const isPhoto = (name: string) => isLossy(name) || name.endsWith('.png');
    for (const name of names.filter(isPhoto)) {
      const [was, is] = [join(folder, name), scratch('same', name)].map((path) =>
        readFileSync(path),
      );
      expect(is.equals(was), name).toBe(true);
    }

    // An unchanged PNG is merely copied, so it is coded anew to be judged.
    const lossless = names.filter((name) => !isLossy(name));
    for (const name of lossless.filter(isPhoto))
      await copy(join(folder, name), scratch('same', name));
    const paths = [
      lossless.map((name) => join(folder, name)),
      lossless.map((name) => resultOf('same', name)),
    ];
    const halves = <T>(all: T[]) => [all.slice(0, lossless.length), all.slice(lossless.length)];
    const [before, after] = halves(judge(...paths.flat()));
    const [tagsBefore, tagsAfter] = halves(tagsOf(...paths.flat()));
    // Each of these must change in one way, of which the user is told.
    const changes: Record<string, RegExp> = {
      'float32.tif': /^SubIFD/,
      'tbbn3p08.png': /:(ColorType|Palette|Transparency|BackgroundColor)$/,
      'test.lsm': /./,
    };
    lossless.forEach((name, index) => {
      expect(after[index].series[0].digest, name).toBe(before[index].series[0].digest);
      const stays = ([tag]: [string, unknown]) => !changes[name]?.test(tag);
      const [was, is] = [tagsBefore, tagsAfter].map((tags) =>
        Object.fromEntries(Object.entries(tags[index]).filter(stays)),
      );
      expect(is, name).toEqual(was);
      if (!changes[name]) expect(after[index], name).toEqual(before[index]);
    });
  });

  it('are cleaned at the default settings, and keep their layout and metadata', async () => {
    // The larger ones would take a minute.
    const small = rows
      .filter((row) => row.slice(1, 5).reduce((count, size) => count * Number(size), 1) < 100_000)
      .map(([name]) => name);
    expect(small.length).toBeGreaterThan(15);
    kindred('denoise', ...small.map((name) => join(folder, name)), '-o', scratch('clean'));
    for (const name of small) {
      const [before, after] = await Promise.all(
        [join(folder, name), resultOf('clean', name)].map(readAll),
      );
      expect(after.layout, name).toEqual(before.layout);
      for (const block of ['icc', 'exif', 'xmp', 'iptc'] as const) {
        if (before.metadata[block])
          expect(sameBytes(after.metadata[block], before.metadata[block]), `${name} ${block}`).toBe(
            true,
          );
      }
      const [was, is] = [before, after].map(({ planes }) => meanOf(planes.map(meanOf)));
      expect(Math.abs(is - was), name).toBeLessThan(0.02 * was + 0.2);
    }
  });
});
