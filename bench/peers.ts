import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { METHODS } from '../src/core/methods/registry.ts';
import { ffmpeg, pythonPeer } from './support/peers.ts';
import { type Mark, plotQualityAgainstCost } from './support/plot.ts';
import { kindred } from './support/process.ts';
import { SMALL_NETWORKS } from './support/published.ts';
import { median } from './support/scores.ts';
import { type Cleaner, loadCases, meanPsnr, methodFlags, runThrough } from './support/trial.ts';
import {
  costInput,
  timeYardstick,
  YARDSTICK_SIGMA,
  yardstickArguments,
} from './support/yardstick.ts';

const SIGMA = `${YARDSTICK_SIGMA}`;
const TRAINED = METHODS.filter(({ weights, kind }) => weights && kind === 'published');

interface Entrant extends Pick<Mark, 'label' | 'kind'> {
  readonly cleaner: Cleaner;
  /** Of the picture that it is timed on, if the yardstick's would take too long. */
  readonly side?: number;
  readonly needsEightBits?: boolean;
}

/**
 * The presets beside their peers, on Set12. `--trained` adds the methods that have weights, and
 * `--plot <file>` draws quality against cost, as SVG.
 */
export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: { plot: { type: 'string' }, trained: { type: 'boolean' } },
  });
  const entrants: Entrant[] = [
    ...['fast', 'balanced', 'best'].map((id) => ours(id, 'preset')),
    {
      label: 'ffmpeg nlmeans',
      kind: 'peer',
      cleaner: ffmpeg(yardstickArguments),
      needsEightBits: true,
    },
    peer('opencv', 'OpenCV NL-means'),
    peer('avx2-bm3d-8', 'AVX2 BM3D, step 8'),
    peer('avx2-bm3d-4', 'AVX2 BM3D, step 4'),
    peer('avx2-bm3d-3', 'AVX2 BM3D, step 3'),
    { ...peer('pypi-bm3d', 'PyPI bm3d'), side: 512 },
    ...(values.trained ? TRAINED : []).map(({ id }) => ({
      ...ours(id, id in SMALL_NETWORKS ? 'network' : 'prior'),
      side: 512,
    })),
  ];
  const marks: Mark[] = [];
  console.log(`${'Set12, σ 25'.padEnd(24)}      dB  yardsticks`);
  for (const entrant of entrants) {
    const mark = { ...entrant, decibels: await qualityOf(entrant), cost: await costOf(entrant) };
    console.log(
      mark.label.padEnd(24) +
        mark.decibels.toFixed(2).padStart(8) +
        mark.cost.toFixed(2).padStart(12),
    );
    marks.push(mark);
  }
  if (values.plot) writeFileSync(values.plot, plotQualityAgainstCost(marks));
}

async function qualityOf({ cleaner, needsEightBits }: Entrant): Promise<number> {
  const cases = await loadCases({
    data: ['set12'],
    sigma: YARDSTICK_SIGMA,
    clipped: needsEightBits,
  });
  return meanPsnr(await runThrough(cases, cleaner));
}

/** In yardsticks. What is quick is run three times. */
async function costOf({ cleaner, side }: Entrant): Promise<number> {
  const noisy = await costInput(undefined, side);
  const costs: number[] = [];
  do {
    const { cost } = await runThrough([{ name: 'cost', noisy, truth: noisy }], cleaner);
    costs.push(cost / (await timeYardstick()));
  } while (costs.length < 3 && costs[0] < 3);
  return median(costs);
}

function ours(id: string, kind: Mark['kind']): Entrant {
  const cleaner: Cleaner = (inputs, outputs) =>
    kindred('denoise', inputs, '-o', outputs, ...methodFlags(id), '--sigma', SIGMA).cpu;
  return { label: id, kind, cleaner };
}

function peer(name: string, label: string): Entrant {
  return { label, kind: 'peer', cleaner: pythonPeer(name, YARDSTICK_SIGMA) };
}
