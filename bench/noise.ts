import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { NoiseModel } from '../src/core/noise/model.ts';
import { writeImage } from './support/images.ts';
import {
  DETECTOR,
  estimateShift,
  flatFieldPattern,
  highlightShift,
  hills,
  intensityError,
  type Measure,
  scalingError,
  skyBanding,
  SPOILERS,
} from './support/noise-trials.ts';
import { chooseParts } from './support/parts.ts';
import { cleanWith, toImage } from './support/planes.ts';
import { CLI, inScratchFolder, kindred } from './support/process.ts';
import { check } from './support/report.ts';
import { median } from './support/scores.ts';
import { detect, paint } from './support/sensors.ts';
import { meanPsnr, runTrial } from './support/trial.ts';
import { costInput, YARDSTICK_SIGMA } from './support/yardstick.ts';

const PARTS = { white, fidelity, cost };
const clean = cleanWith([]);

/** Measured noise, at the defaults. Photographs have a benchmark of their own. Name some of `PARTS` to run only those. */
export async function run(args: string[]): Promise<void> {
  for (const part of chooseParts(PARTS, args)) await part();
}

async function white(): Promise<void> {
  for (const sigma of [10, 25, 50]) {
    const told = await runTrial({ data: ['set12'], sigma }, []);
    const measured = await runTrial({ data: ['set12'], sigma, measured: true }, []);
    const loss = meanPsnr(told) - meanPsnr(measured);
    check(`Set12, σ = ${sigma}, lost by measuring, dB`, loss, { atMost: 0.2 }, 3);
  }
}

async function fidelity(): Promise<void> {
  for (const detector of [DETECTOR, { gain: 1, offset: 100, readNoise: 0 }]) {
    const label = `Flat means of 2 to 200 photons at gain ${detector.gain}, worst shift, %`;
    check(label, 100 * (await intensityError(clean, detector)), { atMost: 0.5 });
  }
  for (const [name, spoil] of Object.entries(SPOILERS)) {
    check(`σ moved by ${name}, %`, 100 * (await estimateShift(measure, spoil)), { atMost: 5 });
  }
  check('Halo or cast at a highlight, levels', await highlightShift(clean), { atMost: 0.5 });
  check('Banding of a sky, levels', await skyBanding(clean), { atMost: 0.15 });
  check('Pattern on a flat field, % of σ', 100 * (await flatFieldPattern(clean)), { atMost: 2 });
  const noisy = detect(paint({ width: 256, height: 256 }, hills), DETECTOR);
  const error = await scalingError(clean, noisy, 18);
  check('Change from scaling and shifting a float file, % of σ', 100 * error, { atMost: 1 });
}

function cost(): Promise<void> {
  return inScratchFolder(async (folder) => {
    const input = join(folder, 'noisy.tif');
    await writeImage(await costInput(), input);
    const cpu = (...flags: string[]): number =>
      kindred('denoise', input, '--overwrite', ...flags).cpu;
    const ratios = [1, 2, 3].map(() => cpu() / cpu('--sigma', `${YARDSTICK_SIGMA}`));
    check('CPU time added by measuring, %', 100 * (median(ratios) - 1), { atMost: 15 }, 1);
  });
}

const measure: Measure = (planes, bits) =>
  inScratchFolder(async (folder) => {
    const path = join(folder, 'noisy.tif');
    await writeImage(toImage(planes, bits), path);
    const json = execFileSync(process.execPath, [CLI, 'inspect', '--json', path], {
      encoding: 'utf8',
    });
    return (JSON.parse(json) as { noise: NoiseModel[] }).noise[0];
  });
