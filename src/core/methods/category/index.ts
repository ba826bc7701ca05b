import { Aggregator, type Channels, Matcher, Matches, type Raster } from '../../kernels/index.ts';
import { bandFor, during, type Method, type Tile } from '../contract/method.ts';
import { balanced } from '../presets/presets.ts';
import { gridPlaces } from '../steps/patch-places.ts';
import { type SearchOptions, searchOptions } from '../steps/search-options.ts';
import { likestExamples } from './likeness.ts';
import { dimLevels } from './lighting.ts';
import { SupportFilter } from './support-filter.ts';

const BANDS = [
  { upTo: 20, patch: 8 },
  { upTo: 35, patch: 12 },
  { upTo: Infinity, patch: 16 },
];
const EXAMPLES_SEARCHED = 96;
/** The patches that support each noisy one: the pilot's own, and the nearest in the examples. */
const SUPPORT = 64;
/** The noisy picture's share in the guide. The pilot alone would find only smooth patches. */
const NOISY_SHARE = 0.65;

export const category: Method<SearchOptions> = {
  id: 'category',
  kind: 'published',
  title: 'CSID',
  summary: 'Takes its similar patches from your clean pictures of the same kind of object.',
  paper: {
    authors: 'S. Anwar, F. Porikli and C. P. Huynh',
    title: 'Category-specific object image denoising',
    venue: 'IEEE Transactions on Image Processing',
    year: 2017,
  },
  options: searchOptions({ step: 3, radius: 8 }),
  acrossPlanes: false,
  cost: 100,
  halo: 24,
  frameHalo: 0,
  examples: 'needed',
  denoise,
};

/** As in the paper, the examples help the brightness, and another method cleans the colours. */
function denoise(noisy: Channels, tile: Tile, options: SearchOptions): Channels {
  const { examples } = tile;
  if (!examples) throw new Error('The method was run without its examples.');
  const estimate = balanced.denoise(noisy, during(tile, 0, 0.05), {});
  const choice = { examples, count: EXAMPLES_SEARCHED };
  const brightness = { noisy: noisy[0], pilot: estimate[0] };
  const frames = likestExamples(brightness, during(tile, 0.05, 0.3), choice);
  filterPatches(noisy[0], frames, during(tile, 0.3, 1), options).finish(estimate.slice(0, 1));
  return estimate;
}

/** `frames` are the pilot and then the examples. */
function filterPatches(
  noisy: Raster,
  frames: Raster,
  tile: Tile,
  { step, radius }: SearchOptions,
): Aggregator {
  const { patch } = bandFor(BANDS, tile);
  const guides = frames.clone();
  const guide = noisy.clone().mix(NOISY_SHARE, noisy, 1 - NOISY_SHARE, frames);
  guides.values.set(guide.values);
  const search = { patch, count: SUPPORT - 1, window: 2 * radius, sparse: true, isElsewhere: true };
  const matcher = new Matcher([dimLevels(guides)], search);
  const [found, support] = [new Matches(SUPPORT - 1), new Matches(SUPPORT)];
  const filter = new SupportFilter({ patch, count: SUPPORT }, tile.sigma);
  const aggregator = new Aggregator([noisy], patch, 0.5);
  const places = gridPlaces(noisy, tile, { patch, step, round: 0 });
  places.forEach((position, index) => {
    if (index % 16 === 0) tile.progress.report(index / places.length);
    matcher.find(noisy.placeOf(position), found);
    support.setPosition(0, position);
    for (let i = 1; i < SUPPORT; i++) support.setPosition(i, found.position(i - 1));
    aggregator.add(filter.clean(noisy, frames, support), support);
  });
  return aggregator;
}
