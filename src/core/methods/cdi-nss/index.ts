import {
  addCoarse,
  addDoubled,
  Aggregator,
  type Channels,
  cloneChannels,
  Group,
  halved,
  halveOrigin,
  Raster,
  scoped,
} from '../../kernels/index.ts';
import { Random } from '../../random.ts';
import { during, type Method, type Tile } from '../contract/method.ts';
import { gridLine } from '../steps/grid.ts';
import { inBatches, randomPlaces } from '../steps/patch-places.ts';
import { removeLevels } from '../steps/principal-axes.ts';
import { STEP } from '../steps/search-options.ts';
import { BATCH, Mixture } from './mixture.ts';
import { AREA, PATCH } from './rotation.ts';
import { filterBySpread, TAPER } from './spread.ts';

const EM_ROUNDS = 6;
/** Each round of EM sees this share of the patches. */
const SAMPLED_SHARE = 0.05;
/** Above 1, since noise left in the pilot harms more than detail lost from it. */
const PILOT_NOISE = 1.1;

export const cdiNss: Method<{ readonly step: number }> = {
  id: 'cdi-nss',
  kind: 'published',
  title: 'CDI-NSS',
  summary:
    'Learns a few templates that explain patches of any colour and direction, with no search.',
  paper: {
    authors: 'Q. Xie, Q. Zhao, Z. Xu and D. Meng',
    title:
      'Color and direction-invariant nonlocal self-similarity prior and its application to color image denoising',
    venue: 'Science China Information Sciences',
    year: 2020,
  },
  options: { step: { ...STEP, default: 1 } },
  acrossPlanes: false,
  cost: 40,
  halo: 16,
  frameHalo: 0,
  denoise(noisy, tile, { step }) {
    const { origin, sigma } = tile;
    const clean = cleanAtOneSize(noisy, during(tile, 0, 0.8), step);
    // Patches this small leave blotches, so the lowest frequencies come from a half-size copy.
    const half = { ...during(tile, 0.8, 1), origin: halveOrigin(origin), sigma: sigma / 2 };
    const halves = noisy.map((raster) => halved(raster, origin));
    return cleanAtOneSize(halves, half, step).map((coarse, c) => {
      const change = coarse.mix(1, coarse, -1, halved(clean[c], origin));
      const smooth = addCoarse(new Raster(change), change, { origin: half.origin, octaves: 1 });
      return addDoubled(clean[c], smooth, origin);
    });
  },
};

function cleanAtOneSize(noisy: Channels, tile: Tile, step: number): Channels {
  const margin = PATCH >> 1;
  const padded = noisy.map((raster) => raster.padded(margin));
  const mixture = learnMixture(padded, during(tile, 0, 0.2));
  const [{ width, height }] = padded;
  const positions = gridLine({ origin: tile.origin.y, length: height }, PATCH, step).flatMap(
    (y, row) =>
      gridLine({ origin: tile.origin.x + row, length: width }, PATCH, step).map((x) =>
        padded[0].position(x, y),
      ),
  );
  const estimate = cloneChannels(padded);
  fitTemplates(estimate, during(tile, 0.2, 0.6), mixture, positions);
  filterBySpread(estimate, padded, during(tile, 0.6, 1), { mixture, positions });
  return noisy.map((raster, c) => raster.clone().cropFrom(estimate[c]));
}

export function learnMixture(noisy: Channels, tile: Tile): Mixture {
  const random = new Random(tile.origin.x, tile.origin.y);
  const mixture = new Mixture(noisy.length, random);
  const length = Math.ceil((SAMPLED_SHARE * noisy[0].width * noisy[0].height) / BATCH);
  for (let round = 0; round < EM_ROUNDS; round++) {
    tile.progress.report(round / EM_ROUNDS);
    scoped(() => {
      const batches = Array.from({ length }, () =>
        randomPlaces(noisy[0], { patch: PATCH, count: BATCH }, random),
      );
      mixture.learn(noisy, batches, tile.sigma);
    });
  }
  return mixture;
}

/** The paper's update of the picture, in place: each pixel becomes the mean of its patches' fits. */
function fitTemplates(
  picture: Channels,
  tile: Tile,
  mixture: Mixture,
  positions: readonly number[],
): void {
  scoped(() => {
    const sigma = PILOT_NOISE * tile.sigma;
    const shape = { patch: PATCH, count: BATCH };
    const [patches, patterns, fits] = [new Group(shape), new Group(shape), new Group(shape)];
    const aggregators = picture.map((raster) => new Aggregator([raster], PATCH, TAPER));
    inBatches(positions, BATCH, tile, (batch) => {
      mixture.expect(picture, batch, sigma);
      picture.forEach((raster, c) => {
        removeLevels(patterns.copy(patches.gather([raster], batch)));
        const offsets = patches.mix(1, patches, -1, patterns);
        keepWhatStandsOut(mixture.fit(fits, c), patterns, sigma);
        aggregators[c].add(fits.mix(1, fits, 1, offsets), batch);
      });
    });
    aggregators.forEach((aggregator, c) => aggregator.finish([picture[c]]));
  });
}

/** Fades each fit that noise could have made, and adds what it misses beyond the noise. */
function keepWhatStandsOut(fits: Group, patterns: Group, sigma: number): void {
  const [fit, pattern] = [fits.values, patterns.values];
  for (let start = 0; start < BATCH * fits.stride; start += fits.stride) {
    let [fitted, missed] = [1e-30, 1e-30];
    for (let at = start; at < start + AREA; at++) {
      fitted += fit[at] ** 2;
      missed += (pattern[at] - fit[at]) ** 2;
    }
    const rest = Math.max(1 - (AREA * sigma ** 2) / missed, 0);
    const gain = Math.max(1 - (2 * sigma ** 2) / fitted, rest);
    for (let at = start; at < start + AREA; at++)
      fit[at] = gain * fit[at] + rest * (pattern[at] - fit[at]);
  }
}
