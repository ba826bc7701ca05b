import { parseArgs } from 'node:util';
import { dataPath, readImage, tiled, toEightBits, withNoise } from './support/images.ts';
import { chooseParts } from './support/parts.ts';
import { check, note } from './support/report.ts';
import { median } from './support/scores.ts';
import { costOn, meanPsnr, runTrial } from './support/trial.ts';
import { costInput, timeYardstick, YARDSTICK_SIGMA } from './support/yardstick.ts';

const TARGETS = [
  { preset: 'fast', set12: 29.6, cbsd68: 30.3, cc15: 37.1, cost: 0.55, runs: 5 },
  { preset: 'balanced', set12: 29.97, cbsd68: 30.71, cc15: 37.5, cost: 1.5, runs: 5 },
  { preset: 'best', set12: 30.25, cbsd68: 31, cc15: 37.85, cost: 30, runs: 1 },
];

const TOLD = ['--sigma', `${YARDSTICK_SIGMA}`];

/** The presets against their targets. Name some parts, or `--preset`s, to run only those. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { preset: { type: 'string', multiple: true } },
    allowPositionals: true,
  });
  const chosen = TARGETS.filter(({ preset }) => values.preset?.includes(preset) ?? true);
  if (chosen.length === 0) throw new Error('Choose from: fast, balanced, best.');
  for (const part of chooseParts({ quality, order, cost, size }, positionals)) await part(chosen);
}

async function score(preset: string, data: string, sigma?: number): Promise<number> {
  return meanPsnr(await runTrial({ data: [data], sigma }, ['--preset', preset]));
}

async function quality(chosen: typeof TARGETS): Promise<void> {
  for (const { preset, ...targets } of chosen) {
    for (const data of ['set12', 'cbsd68'] as const) {
      check(`${preset}: ${data}, σ 25, dB`, await score(preset, data, 25), {
        atLeast: targets[data],
      });
    }
    check(`${preset}: cc15, measured, dB`, await score(preset, 'cc15'), { atLeast: targets.cc15 });
  }
}

async function order(chosen: typeof TARGETS): Promise<void> {
  for (const [data, sigma] of [
    ['set12', 10],
    ['set12', 50],
    ['bsd68', 25],
  ] as const) {
    let cheaper = 0;
    for (const { preset } of chosen) {
      const decibels = await score(preset, data, sigma);
      check(`${preset}: ${data}, σ ${sigma}, dB`, decibels, { atLeast: cheaper });
      cheaper = decibels;
    }
  }
}

/** Machines change their pace, so each ratio is of neighbouring runs, and the median is taken. */
async function cost(chosen: typeof TARGETS): Promise<void> {
  const [grey, colour] = [await costInput(), await costInput('colour-classics/lena.png')];
  for (const { preset, cost: atMost, runs } of chosen) {
    const flags = ['--preset', preset];
    const ratios = {
      yardsticks: [] as number[],
      colour: [] as number[],
      measuring: [] as number[],
    };
    for (let run = 0; run < runs; run++) {
      const yardstick = await timeYardstick();
      const told = await costOn(grey, [...flags, ...TOLD]);
      ratios.yardsticks.push(told / yardstick);
      if (preset === 'balanced') ratios.measuring.push((await costOn(grey, flags)) / told);
      ratios.colour.push((await costOn(colour, [...flags, ...TOLD])) / told);
    }
    check(`${preset}: yardsticks`, median(ratios.yardsticks), { atMost });
    check(`${preset}: colour over grey`, median(ratios.colour), { atMost: 2.5 });
    if (preset === 'balanced')
      check(`${preset}: measured over told`, median(ratios.measuring), { atMost: 1.15 });
  }
}

async function size(): Promise<void> {
  const clean = await readImage(dataPath('set12/barbara.png'));
  const costAt = (width: number, height: number): Promise<number> =>
    costOn(toEightBits(withNoise(tiled(clean, width, height), YARDSTICK_SIGMA, 'size')), TOLD);
  const [small, large] = [await costAt(2450, 1633), await costAt(7746, 5164)];
  note('balanced: CPU µs a pixel at 4 megapixels', 1e6 * small);
  check('balanced: time per pixel, 40 megapixels over 4', large / small, { atMost: 1.15 });
}
