import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { indices, quantile } from '../src/core/image/statistics.ts';
import { COLOUR_MATRICES, photograph } from './support/cameras.ts';
import { dataPath, type Image, readImage, tiled } from './support/images.ts';
import { chooseParts } from './support/parts.ts';
import { CLI, inScratchFolder, kindred, timed } from './support/process.ts';
import { check, note } from './support/report.ts';
import { mean, psnr } from './support/scores.ts';
import { timeYardstick } from './support/yardstick.ts';

const DEVELOP = fileURLToPath(new URL('../bench/support/develop.py', import.meta.url));

const LARGE = { width: 6000, height: 4000 };

interface Shadows {
  readonly errors: readonly number[];
  readonly cast: readonly number[];
}

type Part = (folder: string, options: readonly string[]) => Promise<void>;

/**
 * Simulated DNGs. Options: `--preset <name>`, `--threads <n>`, and the parts to run: `quality`,
 * which needs rawpy in the Python of KINDRED_PYTHON, and `24mp`.
 */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: {
      preset: { type: 'string', default: 'auto' },
      threads: { type: 'string', default: '2' },
    },
    allowPositionals: true,
  });
  const options = ['--preset', values.preset, '--threads', values.threads];
  for (const part of chooseParts<Part>({ quality, '24mp': cost }, positionals)) {
    await inScratchFolder((folder) => part(folder, options));
  }
}

async function inLevels(path: string): Promise<Image> {
  const image = await readImage(path);
  return { ...image, planes: [Float32Array.from(image.planes[0], (value) => value / 257)] };
}

/**
 * The mean error of red, green and blue over the darkest fifth of the true pixels, in levels. The
 * `cast` is what is left once the brightness is matched: any smoothing lifts the darkest pixels.
 */
function shadowsOf({ planes: [result] }: Image, { planes: [truth] }: Image): Shadows {
  const sums = indices(truth.length / 3).map(
    (at) => truth[3 * at] + truth[3 * at + 1] + truth[3 * at + 2],
  );
  const limit = quantile(sums, 0.2);
  const darkest = indices(sums.length).filter((at) => sums[at] <= limit);
  const [found, wanted] = [result, truth].map((samples) =>
    indices(3).map((colour) => mean(darkest.map((at) => samples[3 * at + colour]))),
  );
  return {
    errors: found.map((level, colour) => level - wanted[colour]),
    cast: found.map((level, colour) => level - (wanted[colour] * mean(found)) / mean(wanted)),
  };
}

const greatest = (values: readonly number[]): number => Math.max(...values.map(Math.abs));

async function quality(folder: string, options: readonly string[]): Promise<void> {
  const kodak = dataPath('kodak');
  const truths = await Promise.all(readdirSync(kodak).map((name) => readImage(join(kodak, name))));
  for (const [camera, matrix] of Object.entries(COLOUR_MATRICES)) {
    const [gains, shadows]: [number[], Shadows[]] = [[], []];
    for (const [at, truth] of truths.entries()) {
      const path = (name: string): string => join(folder, `${camera}-${at}-${name}`);
      writeFileSync(path('noisy.dng'), photograph(truth, { matrix }));
      kindred('denoise', path('noisy.dng'), '-o', path('clean.dng'), ...options);
      const pairs = ['noisy.dng', 'noisy.tif', 'clean.dng', 'before.tif'].map(path);
      timed(process.env.KINDRED_PYTHON ?? 'python3', [DEVELOP, ...pairs]);
      kindred(
        'denoise',
        path('noisy.tif'),
        '-o',
        path('after.tif'),
        ...options.with(1, 'balanced'),
      );
      const [before, after] = await Promise.all(
        ['before.tif', 'after.tif'].map(path).map(inLevels),
      );
      note(`  image ${at + 1}, cleaned as RAW, dB`, psnr(before, truth));
      gains.push(psnr(before, truth) - psnr(after, truth));
      shadows.push(shadowsOf(before, truth));
    }
    check(`With ${camera} filters: gain over cleaning afterwards, dB`, mean(gains), { atLeast: 1 });
    const pooled = indices(3).map((colour) => mean(shadows.map(({ errors }) => errors[colour])));
    check(
      '  darkest fifths: the worst cast of any image, levels',
      greatest(shadows.flatMap(({ cast }) => cast)),
      { atMost: 3 },
    );
    check('  their worst mean error of one colour, levels', greatest(pooled), { atMost: 3 });
    const worst = greatest(shadows.flatMap(({ errors }) => errors));
    check('  the same in the worst image', worst, { atMost: 3 });
  }
}

async function cost(folder: string, options: readonly string[]): Promise<void> {
  const [input, log] = [join(folder, 'large.dng'), join(folder, 'usage')];
  const scene = tiled(await readImage(dataPath('kodak/kodim03.png')), LARGE.width, LARGE.height);
  writeFileSync(input, photograph(scene));
  const yardstick = await timeYardstick();
  const probe = `import { writeFileSync } from 'node:fs';
    process.on('exit', () => writeFileSync(${JSON.stringify(log)}, String(process.resourceUsage().maxRSS)));`;
  const preload = ['--import', `data:text/javascript,${encodeURIComponent(probe)}`];
  const { cpu } = timed(process.execPath, [...preload, CLI, 'denoise', input, ...options]);
  const yardsticks = cpu / (LARGE.width * LARGE.height) / yardstick;
  check('24 megapixels, from RAW to DNG, in yardsticks', yardsticks, { atMost: 4 });
  check('  peak memory, GB', (1024 * Number(readFileSync(log, 'utf8'))) / 1e9, { atMost: 1.2 });
}
