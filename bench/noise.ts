import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { NoiseModel } from '../src/core/noise/model.ts';
import type { Planes } from '../src/core/image/planes.ts';
import { dataPath, type Image, readImage, writeImage } from './support/images.ts';
import {
  type Bits,
  type Clean,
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
import { CLI, inScratchFolder, kindred } from './support/process.ts';
import { check, note } from './support/report.ts';
import { median, psnr } from './support/scores.ts';
import { detect, paint, photograph } from './support/sensors.ts';
import { meanPsnr, methodFlags, runCases, runTrial } from './support/trial.ts';
import { costInput, YARDSTICK_SIGMA } from './support/yardstick.ts';

const PARTS = { real, presets, white, harm, cameras, fidelity, cost };

/** Measured noise, with no option but the preset. Name some of `PARTS` to run only those. */
export async function run(args: string[]): Promise<void> {
  const unknown = args.find((name) => !(name in PARTS));
  if (unknown)
    throw new Error(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`);
  for (const [name, part] of Object.entries(PARTS)) {
    if (args.length === 0 || args.includes(name)) await part();
  }
}

async function score(data: string, preset: string, atLeast: number): Promise<void> {
  const outcome = await runTrial({ data: [data] }, methodFlags(preset));
  check(`${data}, ${preset}, dB`, meanPsnr(outcome), { atLeast });
}

async function real(): Promise<void> {
  await score('cc15', 'balanced', 37.5);
  await score('microscopy', 'balanced', 34);
}

async function presets(): Promise<void> {
  await score('cc15', 'fast', 37.1);
  await score('cc15', 'best', 37.85);
}

function harm(): Promise<void> {
  return score('kodak', 'balanced', 40);
}

async function white(): Promise<void> {
  for (const sigma of [10, 25, 50]) {
    const told = await runTrial({ data: ['set12'], sigma }, []);
    const measured = await runTrial({ data: ['set12'], sigma, measured: true }, []);
    const loss = meanPsnr(told) - meanPsnr(measured);
    check(`Set12, σ = ${sigma}, lost by measuring, dB`, loss, { atMost: 0.2 }, 3);
  }
}

async function cameras(): Promise<void> {
  for (const name of ['kodim01', 'kodim03']) {
    const scene = toPlanes(await readImage(dataPath(`kodak/${name}.png`)));
    for (const photons of [300, 3000]) {
      const shot = photograph(scene, photons);
      const [noisy, truth] = [toImage(shot.noisy, 8), toImage(shot.truth, 8)];
      const gain = meanPsnr(await runCases([{ name, noisy, truth }], [])) - psnr(noisy, truth);
      note(`${name} through a Bayer sensor of ${photons} photons, gain, dB`, gain);
    }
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

const clean: Clean = async (planes, bits) => {
  const noisy = toImage(planes, bits);
  const { cases } = await runCases([{ name: 'noisy', noisy, truth: noisy }], []);
  return toPlanes(cases[0].result);
};

const measure: Measure = (planes, bits) =>
  inScratchFolder(async (folder) => {
    const path = join(folder, 'noisy.tif');
    await writeImage(toImage(planes, bits), path);
    const json = execFileSync(process.execPath, [CLI, 'inspect', '--json', path], {
      encoding: 'utf8',
    });
    return (JSON.parse(json) as { noise: NoiseModel[] }).noise[0];
  });

function toImage({ width, height, channels }: Planes, bits: Bits): Image {
  const count = channels.length;
  const plane = new { 8: Uint8Array, 16: Uint16Array, 32: Float32Array }[bits](
    width * height * count,
  );
  for (let at = 0; at < plane.length; at++)
    plane[at] = channels[at % count][Math.floor(at / count)];
  return { width, height, planes: [plane] };
}

function toPlanes({ width, height, planes: [plane] }: Image): Planes {
  const count = plane.length / (width * height);
  return paint({ width, height }, (x, y, _, c) => plane[(y * width + x) * count + c], count);
}
