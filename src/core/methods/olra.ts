import {
  type Channels,
  cloneChannels,
  Group,
  type Matches,
  mixChannels,
  scoped,
} from '../kernels/index.ts';
import { during, type Method, type Tile } from './method.ts';
import type { OptionSpecs, Paper } from './options.ts';
import { GroupFilter } from './steps/group-filter.ts';
import { filterGroups, matchGroups } from './steps/groups.ts';

export const KWFM_PAPER: Paper = {
  authors: 'Y. Zhang, J. Xiao, J. Peng, Y. Ding, J. Liu, Z. Guo and X. Zong',
  title: 'Kernel Wiener filtering model with low-rank approximation for image denoising',
  venue: 'Information Sciences',
  year: 2018,
};

export type OlraOptions = { readonly step: number; readonly radius: number };

export const OLRA_OPTIONS: OptionSpecs = {
  step: {
    kind: 'number',
    title: 'Step',
    help: 'Pixels between reference patches. The authors use 2 or 3, which is much slower.',
    default: 4,
    min: 2,
    max: 6,
    step: 1,
  },
  radius: {
    kind: 'number',
    title: 'Search radius',
    help: 'How far to look for similar patches, in pixels.',
    default: 30,
    min: 8,
    max: 60,
    step: 1,
  },
};

/** The paper's p, Q, T and λ. */
const BANDS = [
  { upTo: 20, patch: 6, count: 70, rounds: 8, noiseScale: 0.54 },
  { upTo: 40, patch: 8, count: 90, rounds: 10, noiseScale: 0.58 },
  { upTo: 60, patch: 8, count: 105, rounds: 14, noiseScale: 0.59 },
  { upTo: Infinity, patch: 9, count: 130, rounds: 14, noiseScale: 0.59 },
];

/** The share of what was removed that each round puts back. */
const FEEDBACK = 0.1;

export const olra: Method<OlraOptions> = {
  id: 'olra',
  kind: 'published',
  title: 'OLRA',
  summary: 'Shrinks the singular values of groups of similar patches, round after round.',
  paper: KWFM_PAPER,
  options: OLRA_OPTIONS,
  acrossPlanes: false,
  halo: 32,
  frameHalo: 0,
  denoise: lowRankReference,
};

/** KWFM's first stage, the optimised low-rank approximation. */
export function lowRankReference(
  noisy: Channels,
  tile: Tile,
  { step, radius }: OlraOptions,
): Channels {
  const {
    patch,
    count: firstCount,
    rounds,
    noiseScale,
  } = BANDS.find(({ upTo }) => tile.sigma <= upTo)!;
  const estimate = cloneChannels(noisy);
  const feedBack = (): Channels => mixChannels(estimate, 1 - FEEDBACK, estimate, FEEDBACK, noisy);

  // Two rounds share each search, and each search takes ten patches fewer.
  for (let round = 0; round < rounds; round += 2) {
    const pair = during(tile, round / rounds, (round + 2) / rounds);
    const grouping = { patch, step, count: firstCount - 10 - 5 * round, window: 2 * radius + 1 };
    scoped(() => {
      const groups = matchGroups(feedBack(), during(pair, 0, 0.1), grouping);
      const settings = { ...grouping, groups, noiseScale };
      refine(
        estimate,
        noisy,
        during(pair, 0.1, 0.55),
        round ? settings : { ...settings, noiseScale: 1 },
      );
      refine(feedBack(), noisy, during(pair, 0.55, 1), settings);
    });
  }
  return estimate;
}

interface Round {
  readonly groups: readonly Matches[];
  readonly patch: number;
  readonly count: number;
  readonly noiseScale: number;
}

/** One round: shrinks each group's eigenvalues by the noise still in it. */
function refine(estimate: Channels, noisy: Channels, tile: Tile, round: Round): void {
  const { patch, count, noiseScale } = round;
  const area = patch * patch;
  const group = new Group(round);
  const removedPatch = new Group({ patch, count: 1 });
  const filter = new GroupFilter(round);
  const weight = (rank: number): number => Math.max(area - rank, 1) / area;

  estimate.forEach((raster, channel) => {
    const removed = noisy[channel].clone().mix(1, noisy[channel], -1, raster);
    filterGroups(
      [raster],
      during(tile, channel / estimate.length, (channel + 1) / estimate.length),
      {
        ...round,
        filter: (matches) => {
          const removedVariance = removedPatch.gather([removed], matches).dot(removedPatch) / area;
          const threshold = count * noiseScale ** 2 * Math.abs(tile.sigma ** 2 - removedVariance);
          const gain = (e: number): number => (e > threshold ? Math.sqrt(1 - threshold / e) : 0);
          return filter.shrink(group.gather([raster], matches).centre(), gain, weight);
        },
      },
    );
  });
}
