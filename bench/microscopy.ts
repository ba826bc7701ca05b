import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Planes } from '../src/core/image/planes.ts';
import { indices, mean, median } from '../src/core/image/statistics.ts';
import { type Axis, createPicture, writePicture } from '../src/formats/index.ts';
import { type Image, readImage } from './support/images.ts';
import { chooseParts } from './support/parts.ts';
import { inScratchFolder, kindred } from './support/process.ts';
import { check, note } from './support/report.ts';
import { psnr } from './support/scores.ts';
import { detect, paint } from './support/sensors.ts';
import {
  bandErrors,
  bands,
  bestBlur,
  countPhotons,
  type Exposure,
  psnrOf,
  repeated,
  scan,
  sCmos,
  tissue,
} from './support/specimens.ts';
import { bestF1, calcium, lightKept, noiseKept, PEAKS, spotField } from './support/spots.ts';
import { meanPsnr, runTrial } from './support/trial.ts';

const PARTS = { blur, spots, transients, real, fidelity, cost };
const BALANCED = ['--preset', 'balanced'];
const FLOAT = ['--bit-depth', 'float'];
const [FRAME, SMALL] = [
  { width: 256, height: 256 },
  { width: 128, height: 128 },
];

/** What microscopists bring. Name some of `PARTS` to run only those. `--seed` gives other specimens. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { seed: { type: 'string', default: '1' } },
    allowPositionals: true,
  });
  for (const part of chooseParts(PARTS, positionals)) await part(Number(values.seed));
}

/** Against a Gaussian blur that is tuned against the truth. */
async function blur(seed: number): Promise<void> {
  const specimens = { frame: tissue(FRAME, seed), movie: repeated(tissue(SMALL, seed), 16) };
  const gains: number[] = [];
  const compare = async (label: string, exposure: Exposure, slices = 1): Promise<number> => {
    const score = psnrOf((await clean(exposure.noisy, FLOAT, { slices })).result, exposure.truth);
    gains.push(score - bestBlur(exposure, slices));
    check(`${label} (${score.toFixed(2)} dB), over the blur`, gains[gains.length - 1], {
      atLeast: -0.1,
    });
    return score;
  };
  for (const [name, specimen] of Object.entries(specimens)) {
    for (const photons of [0.1, 0.3, 1]) {
      await compare(`A ${name} of ${photons} photons`, countPhotons(specimen, photons, seed));
    }
    for (const lag of [0, 0.3, 0.6]) {
      await compare(`A ${name} that trails by ${lag}`, scan(specimen, lag, seed));
    }
  }
  const even = await compare('An sCMOS movie', sCmos(SMALL, false, seed)(specimens.movie));
  const camera = sCmos(SMALL, true, seed);
  const uneven = camera(specimens.movie);
  await compare('The same with a fixed pattern', uneven);
  const volume = repeated(tissue({ width: 64, height: 64, depth: 8 }, seed), 8);
  await compare('8 times × 8 depths of 2 photons', countPhotons(volume, 2, seed), 8);
  check('Mean gain over the blur, dB', mean(gains), { atLeast: 0.5 });

  const dark = camera(paint({ ...SMALL, depth: 32 }, () => 0)).noisy;
  const { result } = await clean(uneven.noisy, FLOAT, { dark });
  check('Lost to the pattern, given 32 dark frames, dB', even - psnrOf(result, uneven.truth), {
    atMost: 1,
  });
}

async function spots(seed: number): Promise<void> {
  // What F1 gained over the raw frame's in the first release, with seed 1, for spots of 4 and of 8 photons over 20.
  const motions = [
    { name: 'One frame', step: Infinity, gains: [-0.02, -0.02] },
    { name: 'Still', step: 0, gains: [0.56, 0.19] },
    { name: 'Slow', step: 0.5, gains: [0.49, 0.21] },
    { name: 'Fast', step: 1.5, gains: [0.2, 0.08] },
  ];
  for (const { name, step, gains } of motions) {
    for (const ground of [2, 20]) {
      const isAlone = step === Infinity;
      const field = spotField(
        { side: isAlone ? 256 : 128, frames: isAlone ? 3 : 16, ground, step },
        seed,
      );
      const flags = isAlone ? ['--across', 'none'] : [];
      const plain = (await clean(field.noisy, flags)).result;
      const { result } = await clean(field.noisy, [...flags, '--keep-spots']);
      const [raw, kept] = [field.noisy, result].map((image) => bestF1(image, field));
      const label = (kind: number): string => `${name}, ${PEAKS[kind]} over ${ground}`;
      PEAKS.forEach((_, kind) => {
        const gain = (ground === 20 && gains.at(kind)) || -0.02;
        check(`${label(kind)}: F1 (raw ${raw[kind].toFixed(2)})`, kept[kind], {
          atLeast: Math.min(raw[kind] + gain, 0.99),
        });
      });
      note(`${label(1)}: F1 by default`, bestF1(plain, field)[1]);
      note(`${label(1)}: light kept by default, %`, 100 * lightKept(plain, field)[1], 0);
      check(`${label(1)}: light kept, %`, 100 * lightKept(result, field)[1], { atLeast: 80 }, 0);
      check(
        `${name}, over ${ground}: noise left between spots, %`,
        100 * noiseKept(result, field),
        { atMost: 33 },
        0,
      );
    }
  }
}

async function transients(seed: number): Promise<void> {
  for (const photons of [0.5, 2, 10]) {
    const { noisy, kept } = calcium({ side: 96, frames: 60, photons }, seed);
    for (const flags of [[], ['--keep-spots']]) {
      const { result } = await clean(noisy, flags);
      for (const rise of [0.5, 1.5]) {
        const { height, early } = kept(result, rise);
        const label = `ΔF/F ${rise} at ${photons} photons, ${flags[0] ?? 'by default'}`;
        if (photons === 2 && rise === 1.5 && flags.length > 0) {
          check(`${label}: height, %`, 100 * height, { atLeast: 85 }, 0);
          check(`${label}: a frame early, %`, 100 * early, { atMost: 8 }, 0);
        } else {
          note(`${label}: height, %`, 100 * height, 0);
          note(`${label}: a frame early, %`, 100 * early, 0);
        }
      }
    }
  }
}

async function real(): Promise<void> {
  check('FMD, dB', meanPsnr(await runTrial({ data: ['microscopy'] }, BALANCED)), { atLeast: 35.3 });
  const { cases } = await runTrial({ data: ['w2s'] }, BALANCED);
  const scores = cases.map(({ result, truth }) => psnr(fitted(result, truth), truth));
  check('W2S, after fitting gain and offset, dB', mean(scores), { atLeast: 32.9 });
}

function fitted(result: Image, truth: Image): Image {
  const [found, wanted] = [result, truth].map(({ planes: [samples] }) => [...samples]);
  const [from, to] = [mean(found), mean(wanted)];
  const gain =
    mean(found.map((value, at) => (value - from) * wanted[at])) /
    mean(found.map((value) => (value - from) ** 2));
  return { ...result, planes: [Float32Array.from(found, (value) => to + gain * (value - from))] };
}

async function fidelity(seed: number): Promise<void> {
  const flat = detect(
    bands({ width: 400, height: 256 }),
    { gain: 6, offset: 100, readNoise: 4 },
    seed,
  );
  const { noise, shift } = bandErrors((await clean(flat)).result, flat, 100);
  check('Five flat bands: the most noise that one keeps, %', 100 * noise, { atMost: 25 }, 1);
  check('Five flat bands: the largest shift of a mean, %', 100 * shift, { atMost: 1 });

  const specimen = tissue(SMALL, seed);
  const { noisy } = countPhotons(repeated(specimen, 16), 0.3, seed);
  const [after, before] = [(await clean(noisy)).result, noisy].map(({ channels: [samples] }) => {
    const area = SMALL.width * SMALL.height;
    const frame = paint(SMALL, (x, y) =>
      mean(indices(16).map((z) => samples[z * area + y * SMALL.width + x])),
    );
    return psnrOf(frame, countPhotons(specimen, 0.3).truth);
  });
  check('A mean of 16 whole-number results, over the raw, dB', after - before, { atLeast: 0 });
}

/** Given σ, a stack is cleaned by the preset alone. */
async function cost(seed: number): Promise<void> {
  const slices = 10;
  const volume = repeated(tissue({ width: 160, height: 160, depth: slices }, seed), 12);
  const { noisy } = countPhotons(volume, 2, seed);
  const cpu = async (...flags: string[]): Promise<number> =>
    (await clean(noisy, flags, { slices })).cpu;
  const ratios: number[][] = [];
  while (ratios.length < 3) {
    const alone = await cpu('--across', 't', '--sigma', '1.4');
    ratios.push([(await cpu('--across', 't')) / alone, (await cpu('--across', 'tz')) / alone]);
  }
  check('A stack: CPU time over that of the preset alone', median(ratios.map(([t]) => t)), {
    atMost: 1.2,
  });
  check('The same with --across tz', median(ratios.map(([, tz]) => tz)), { atMost: 2.4 });
}

/** As a 16-bit time-lapse, through the command line. Each time point has `slices` frames. */
function clean(
  noisy: Planes,
  flags: readonly string[] = [],
  { slices = 1, dark }: { slices?: number; dark?: Planes } = {},
): Promise<{ result: Planes; cpu: number }> {
  return inScratchFolder(async (folder) => {
    const [input, output, darkPath] = ['in', 'out', 'dark'].map((name) =>
      join(folder, `${name}.tif`),
    );
    await writeStack(noisy, slices, input);
    if (dark) await writeStack(dark, 1, darkPath);
    const { cpu } = kindred(
      'denoise',
      input,
      '-o',
      output,
      ...BALANCED,
      ...flags,
      ...(dark ? ['--dark', darkPath] : []),
    );
    const samples = new Float32Array(noisy.channels[0].length);
    (await readImage(output)).planes.forEach((plane, z) => samples.set(plane, z * plane.length));
    return { result: { ...noisy, channels: [samples] }, cpu };
  });
}

async function writeStack(
  { width, height, depth, channels }: Planes,
  slices: number,
  path: string,
): Promise<void> {
  const area = width * height;
  const planes = indices(depth).map((z) =>
    Uint16Array.from(channels[0].subarray(z * area, (z + 1) * area)),
  );
  const axes: Axis[] = [
    { name: 'z', size: slices },
    { name: 't', size: depth / slices },
  ];
  await writePicture(
    createPicture({ width, height, axes: axes.filter(({ size }) => size > 1) }, planes),
    path,
  );
}
