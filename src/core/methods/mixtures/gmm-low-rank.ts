import {
  Aggregator,
  type Channels,
  cloneChannels,
  Group,
  mixChannels,
  type Raster,
  scoped,
} from '../../kernels/index.ts';
import { Random } from '../../random.ts';
import { during, duringStep, type Method, weightsOf, type Tile } from '../contract/method.ts';
import { balanced } from '../presets/presets.ts';
import { GroupFilter } from '../steps/group-filter.ts';
import { noiseLeft } from '../steps/noise-left.ts';
import { matchesAt } from '../steps/patch-places.ts';
import { sortPatches, splitClass } from './classes.ts';
import { readMixture } from './mixture.ts';

const ROUNDS = 5;
/** The paper's α and β. */
const FEEDBACK = 0.1;
const NOISE_SCALE = 0.62;
/** The error in the pilot, in σ. */
const PILOT_ERROR = 0.25;

export const gmmLowRank: Method = {
  id: 'gmm-low-rank',
  kind: 'published',
  title: 'PG-LR',
  summary:
    'Sorts patches by a mixture learned from photographs, and lowers the rank of each class.',
  paper: {
    authors: 'J. Guo, S. Wang, C. Luo, Q. Jin and M. K. Ng',
    title: 'Image denoising by Gaussian patch mixture model and low rank patches',
    venue: 'arXiv',
    year: 2020,
  },
  options: {},
  acrossPlanes: false,
  cost: 58,
  halo: 32,
  frameHalo: 0,
  weights: 'epll',
  denoise,
};

function denoise(noisy: Channels, tile: Tile): Channels {
  const mixture = readMixture(weightsOf(tile));
  const { patch } = mixture;
  const [pilot] = balanced.denoise(noisy, during(tile, 0, 0.03), {});
  const noise = (PILOT_ERROR * tile.sigma) ** 2;
  const classes = sortPatches(pilot, during(tile, 0.03, 0.6), { mixture, noise });
  const estimate = cloneChannels(noisy);
  for (let round = 0; round < ROUNDS; round++) {
    const part = duringStep(during(tile, 0.6, 1), round, ROUNDS);
    // Each round parts the classes anew, so that no border between groups lasts.
    const random = new Random(tile.origin.x, tile.origin.y, round);
    const groups = classes.flatMap((members, k) => {
      part.progress.report((0.3 * k) / classes.length);
      return splitClass(members, { pilot, patch, random });
    });
    mixChannels(estimate, 1 - FEEDBACK, estimate, FEEDBACK, noisy);
    estimate.forEach((raster, c) => {
      const share = duringStep(during(part, 0.3, 1), c, noisy.length);
      const sigma = round === 0 ? tile.sigma : NOISE_SCALE * noiseLeft(raster, noisy[c], tile);
      scoped(() => lowerRanks(raster, { ...share, sigma }, { groups, patch }));
    });
  }
  return estimate;
}

/** Takes from each squared singular value of a group what the noise gives it on average. */
function lowerRanks(
  estimate: Raster,
  { sigma, progress }: Tile,
  { groups, patch }: { groups: readonly number[][]; patch: number },
): void {
  const aggregator = new Aggregator([estimate], patch);
  groups.forEach((members, index) =>
    scoped(() => {
      progress.report(index / groups.length);
      const count = members.length;
      const matches = matchesAt(members);
      const shrunk = new GroupFilter({ patch, count }).shrink(
        new Group({ patch, count }).gather([estimate], matches).centre(),
        (eigenvalue) => Math.sqrt(Math.max(1 - (count * sigma ** 2) / Math.max(eigenvalue, 0), 0)),
        (rank) => Math.max(count - rank, 1) / count,
      );
      aggregator.add(shrunk, matches);
    }),
  );
  aggregator.finish([estimate]);
}
