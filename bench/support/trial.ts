import { mkdirSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { findMethod } from '../../src/core/methods/registry.ts';
import { dataPath, type Image, readImage, toEightBits, withNoise, writeImage } from './images.ts';
import { inScratchFolder, kindred } from './process.ts';
import { mean, psnr } from './scores.ts';

/** Pictures to clean through the command line. */
export interface Trial {
  /** Folders or files. Each picture is clean, unless it is one of a pair such as A_noisy, A_truth. */
  readonly data: readonly string[];
  /** Takes only the pictures of these names, without extensions. */
  readonly only?: readonly string[];
  /** Of the noise to add to clean pictures. */
  readonly sigma?: number;
  /** Keeps σ from Kindred. */
  readonly measured?: boolean;
  /** Rounds and clips the noisy picture to 8 bits. */
  readonly clipped?: boolean;
  /** Further harm, done after the noise. */
  readonly spoil?: (noisy: Image) => Image;
  readonly seed?: number;
}

export interface Case {
  readonly name: string;
  readonly noisy: Image;
  readonly truth: Image;
}

export interface Outcome {
  readonly cases: readonly (Case & { readonly result: Image })[];
  /** The whole process's CPU seconds for each pixel. */
  readonly cost: number;
}

const NOISY_HALF = /_(real|noisy)(?=(\.\w+)?$)/;
const TRUE_HALF = /_(mean|truth)\.\w+$/;

export async function loadCases({
  data,
  only,
  sigma = 0,
  clipped,
  spoil,
  seed,
}: Trial): Promise<Case[]> {
  const cases: Case[] = [];
  for (const path of data.map(dataPath).flatMap(picturesAt)) {
    const { name } = parse(path);
    if (TRUE_HALF.test(path) || (only && !only.includes(name))) continue;
    const image = await readImage(path);
    if (NOISY_HALF.test(path)) {
      const truthPath = path.replace(NOISY_HALF, (half) => (half === '_real' ? '_mean' : '_truth'));
      cases.push({ name, noisy: image, truth: await readImage(truthPath) });
    } else {
      const grainy = sigma ? withNoise(image, sigma, name, seed) : image;
      const noisy = spoil?.(grainy) ?? grainy;
      cases.push({ name, noisy: clipped ? toEightBits(noisy) : noisy, truth: image });
    }
  }
  if (cases.length === 0) throw new Error(`No picture was chosen from ${data.join(', ')}.`);
  return cases;
}

function picturesAt(path: string): string[] {
  const isPicture = (name: string): boolean => /\.(png|jpe?g|tiff?)$/i.test(name);
  if (isPicture(path)) return [path];
  return readdirSync(path)
    .filter(isPicture)
    .sort()
    .map((name) => join(path, name));
}

/** Cleans a trial's pictures in one run of `kindred denoise` with these flags. */
export async function runTrial(trial: Trial, flags: readonly string[]): Promise<Outcome> {
  const cases = await loadCases(trial);
  const told = trial.sigma && !trial.measured && !cases.some(({ name }) => NOISY_HALF.test(name));
  return runCases(cases, told ? [...flags, '--sigma', `${trial.sigma}`] : flags);
}

export function runCases(cases: readonly Case[], flags: readonly string[]): Promise<Outcome> {
  return runThrough(
    cases,
    (inputs, outputs) => kindred('denoise', inputs, '-o', outputs, ...flags).cpu,
  );
}

/** Cleans a folder of TIFFs into a new one, and tells the CPU seconds that it took. */
export type Cleaner = (inputs: string, outputs: string) => number;

export function runThrough(cases: readonly Case[], cleaner: Cleaner): Promise<Outcome> {
  return inScratchFolder(async (folder) => {
    const [inputs, outputs] = [join(folder, 'in'), join(folder, 'out')];
    mkdirSync(inputs);
    for (const [index, { noisy }] of cases.entries())
      await writeImage(noisy, join(inputs, `${index}.tif`));
    const cpu = cleaner(inputs, outputs);
    const results = await Promise.all(
      cases.map((_, index) => readImage(join(outputs, `${index}.tif`))),
    );
    const pixels = results.reduce(
      (sum, { width, height, planes }) => sum + width * height * planes.length,
      0,
    );
    return {
      cases: cases.map((one, index) => ({ ...one, result: results[index] })),
      cost: cpu / pixels,
    };
  });
}

/** `--preset` or `--method`, whichever names this id. */
export function methodFlags(id: string): string[] {
  return [findMethod(id).kind === 'preset' ? '--preset' : '--method', id];
}

/** The mean PSNR of an outcome's results. */
export function meanPsnr({ cases }: Outcome): number {
  return mean(cases.map(({ result, truth }) => psnr(result, truth)));
}

/** The CPU seconds for each pixel that `kindred denoise` takes on one picture. */
export async function costOn(noisy: Image, flags: readonly string[]): Promise<number> {
  return (await runCases([{ name: 'cost', noisy, truth: noisy }], flags)).cost;
}
