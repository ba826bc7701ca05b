import { dctMatrix } from '../../kernels/index.ts';
import { bandFor, during, type Method } from '../contract/method.ts';
import { matchGroups } from '../steps/groups.ts';
import { cleanEach } from '../steps/channels.ts';
import { hardThreshold } from './coding.ts';
import { approximateOnline } from './learning.ts';
import { applyPriors } from './priors.ts';
import { stacksOf } from './signal-list.ts';
import { Transform } from './transform.ts';
import { preCleaned } from './vidosat.ts';

const PATCH = 8;
/** The nearest patches of a group that make one signal of the transform. */
const SLICES = 9;

/** The paper's K. */
const BANDS = [
  { upTo: 5, count: 32 },
  { upTo: 15, count: 48 },
  { upTo: 35, count: 64 },
  { upTo: Infinity, count: 96 },
];

const SEARCH = { window: 32, across: { frames: 4, window: 16 }, taper: 0.5 };

export const salt: Method = {
  id: 'salt',
  kind: 'published',
  title: 'SALT',
  summary: 'Groups patches across frames, and makes each group both sparse and low in rank.',
  paper: {
    authors: 'B. Wen, Y. Li, L. Pfister and Y. Bresler',
    title:
      'Joint adaptive sparsity and low-rankness on the fly: an online tensor reconstruction scheme for video denoising',
    venue: 'International Conference on Computer Vision',
    year: 2017,
  },
  options: {},
  cost: 20,
  acrossPlanes: true,
  halo: 16,
  frameHalo: 4,
  denoise(noisy, tile) {
    const guide = preCleaned(noisy[0], during(tile, 0, 0.35));
    const groups = matchGroups([guide], during(tile, 0.35, 0.45), {
      ...SEARCH,
      // In a deep stack, each frame also gets patches from the groups of many others.
      step: guide.depth > 4 ? 6 : 4,
      patch: PATCH,
      count: bandFor(BANDS, tile).count,
    });
    const list = stacksOf(groups, SLICES);
    const sparsify = hardThreshold(3 * tile.sigma);
    return cleanEach(noisy, during(tile, 0.45, 1), (channel, part) => {
      const transform = new Transform(dctMatrix(SLICES, PATCH, PATCH), tile.sigma);
      applyPriors(channel, part, groups, {
        rankSigma: 1.05 * tile.sigma,
        sparsify: (raster, step) => approximateOnline(raster, step, { list, transform, sparsify }),
        sparseShare: 0.15,
      });
    });
  },
};
