import { mkdirSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.ts';
import type { Samples } from '../../src/formats/index.ts';
import { meanOf, readAll, sameBytes, scratchFolder, write } from './support/files.ts';
import { PROPHOTO } from './support/metadata.ts';
import { kindred } from './support/outside.ts';

const scratch = scratchFolder();
const SIDE = 96;
const square = { width: SIDE, height: SIDE };

/** The samples of a square picture, with noise from the same seed each time. */
function paint(
  count: number,
  value: (x: number, y: number, sample: number, noise: number) => number,
) {
  const random = new Random(1);
  return Array.from({ length: SIDE * SIDE * count }, (_, at) => {
    const pixel = Math.floor(at / count);
    return value(pixel % SIDE, Math.floor(pixel / SIDE), at % count, random.normal());
  });
}

async function denoise(path: string, ...options: string[]) {
  const output = path.replace(/\.\w+$/, '-out$&');
  kindred('denoise', path, '-o', output, ...options);
  const result = await readAll(output);
  return { ...result, samples: result.planes[0] };
}

const channelOf = (samples: Samples, count: number, sample: number) =>
  samples.filter((_, at) => at % count === sample);

describe('kindred denoise', () => {
  it('leaves a ramp of all 65,536 values unchanged at strength 0', async () => {
    mkdirSync(scratch('ramps'));
    const ramps = [1, 3].map((count) =>
      Uint16Array.from(
        { length: 65536 * count },
        (_, at) => Math.floor(at / count) + 21845 * (at % count),
      ),
    );
    const files = ramps.flatMap((ramp, index) =>
      ['tif', 'png'].map((extension) => ({ ramp, name: `${index}.${extension}` })),
    );
    for (const { ramp, name } of files)
      await write(scratch('ramps', name), { width: 256, height: 256 }, [ramp]);
    kindred('denoise', scratch('ramps'), '-o', scratch('same'), '--strength', '0');
    for (const { ramp, name } of files)
      expect(sameBytes((await readAll(scratch('same', name))).planes[0], ramp), name).toBe(true);
  });

  it.each(['tif', 'png'])(
    "keeps the means of 16-bit ProPhoto patches, and the profile's bytes, in a %s",
    async (extension) => {
      const patches = [
        [60000, 5000, 4000],
        [4000, 55000, 6000],
        [5000, 6000, 58000],
        [30000, 30000, 30000],
      ];
      const noisy = Uint16Array.from(
        paint(3, (x, _, sample, noise) => patches[Math.floor(x / 24)][sample] + 600 * noise),
      );
      const { samples, metadata } = await denoise(
        await write(scratch(`patches.${extension}`), square, [noisy], { icc: PROPHOTO }),
      );
      expect(sameBytes(metadata.icc, PROPHOTO)).toBe(true);
      for (const [patch, levels] of patches.entries()) {
        for (const [sample, level] of levels.entries()) {
          const [before, after] = [noisy, samples].map((all) =>
            channelOf(all, 3, sample).filter((_, at) => Math.floor((at % SIDE) / 24) === patch),
          );
          // A tenth of an 8-bit level.
          expect(Math.abs(meanOf(after) - meanOf(before))).toBeLessThan(25);
          expect(meanOf(Array.from(after, (value) => Math.abs(value - level)))).toBeLessThan(200);
        }
      }
    },
  );

  it('leaves a picture of orientation 6 as it was stored', async () => {
    const noisy = Uint8Array.from(
      paint(1, (x, _, __, noise) => (x < 20 ? 200 : 50) + 5 * noise),
    ).subarray(0, SIDE * 48);
    const { layout, samples } = await denoise(
      await write(scratch('turned.jpg'), { width: SIDE, height: 48, orientation: 6 }, [noisy]),
    );
    expect(layout).toMatchObject({ width: SIDE, height: 48, orientation: 6 });
    expect([samples[40 * SIDE + 5] > 180, samples[5 * SIDE + 90] < 70]).toEqual([true, true]);
  });

  it.each([Float32Array, Float64Array])(
    'keeps NaN and infinities in their places, and negative samples (%#)',
    async (Floats) => {
      const noisy = Floats.from(paint(1, (x, _, __, noise) => (x < 48 ? -300 : 100) + 10 * noise));
      const odd = new Map([
        [0, NaN],
        [1000, Infinity],
        [3010, -Infinity],
        [5000, NaN],
        [5001, NaN],
      ]);
      for (const [at, value] of odd) noisy[at] = value;
      const { samples } = await denoise(
        await write(scratch(`${Floats.name}.tif`), square, [noisy]),
      );
      expect(samples).toBeInstanceOf(Floats);
      expect([...samples.entries()].filter(([, value]) => !Number.isFinite(value))).toEqual([
        ...odd,
      ]);
      const errors = Array.from(samples, (value, at) =>
        Math.abs(value - (at % SIDE < 48 ? -300 : 100)),
      ).filter(Number.isFinite);
      expect([meanOf(errors) < 3, Math.max(...errors) < 45]).toEqual([true, true]);
    },
  );

  it('keeps negative 16-bit samples', async () => {
    const { samples } = await denoise(
      await write(scratch('signed.tif'), square, [
        Int16Array.from(paint(1, (_, __, ___, noise) => -2000 + 50 * noise)),
      ]),
    );
    expect(meanOf(samples)).toBeCloseTo(-2000, -1);
  });

  it('leaves alpha untouched, and lets no hidden colour into what is visible', async () => {
    const results = [];
    for (const hidden of [0, 255]) {
      const noisy = Uint8Array.from(
        paint(4, (x, y, sample, noise) =>
          sample === 3 ? (x < 40 ? 0 : 100 + y) : x < 40 ? hidden : 120 + 8 * noise,
        ),
      );
      const { samples } = await denoise(
        await write(scratch(`hidden-${hidden}.png`), square, [noisy]),
      );
      expect(sameBytes(channelOf(samples, 4, 3), channelOf(noisy, 4, 3))).toBe(true);
      expect(sameBytes(samples, noisy)).toBe(false);
      results.push(samples.filter((_, at) => (at >> 2) % SIDE >= 40));
    }
    expect(sameBytes(results[0], results[1])).toBe(true);
  });

  it("leaves a TIFF's mask channel untouched", async () => {
    const noisy = Uint8Array.from(paint(4, (_, __, ___, noise) => 120 + 8 * noise));
    const { samples } = await denoise(
      await write(scratch('mask.tif'), { ...square, alpha: 'none' }, [noisy]),
    );
    expect(
      [0, 3].map((sample) => sameBytes(channelOf(samples, 4, sample), channelOf(noisy, 4, sample))),
    ).toEqual([false, true]);
  });

  it('works in a folder named "cañón 細胞 #1 50%"', async () => {
    const folder = scratch('cañón 細胞 #1 50%');
    mkdirSync(folder);
    const noisy = Uint8Array.from(paint(1, (_, __, ___, noise) => 120 + 8 * noise));
    for (const name of ['a[1].png', 'b %20.ome.tif'])
      await write(`${folder}/${name}`, square, [noisy]);
    kindred('denoise', `${folder}/a[1].png`, `${folder}/b %20.ome.tif`);
    expect(readdirSync(folder).sort()).toEqual([
      'a[1]-denoised.png',
      'a[1].png',
      'b %20-denoised.ome.tif',
      'b %20.ome.tif',
    ]);
  });
});
