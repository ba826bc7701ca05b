import { KindredError } from './errors.ts';
import type { Method, Run } from './methods/method.ts';
import { addScaled, mapChannels, rescale, subtract } from './noise/arithmetic.ts';
import { fromOpponent, toOpponent } from './noise/colour.ts';
import { copyAtGaps, fillGaps, hasGaps, hideConstantAreas } from './noise/gaps.ts';
import { removeHotPixels } from './noise/hot-pixels.ts';
import { noiseCurves, type NoiseModel, type ShapedNoise, type WhiteNoise } from './noise/model.ts';
import { removeByScales, type Sigmas } from './noise/multiscale.ts';
import { addCoarsePart } from './noise/pyramid.ts';
import { Stabiliser } from './noise/stabiliser.ts';
import { sum } from './noise/statistics.ts';
import { removeStripes, type Stripes } from './noise/stripes.ts';
import type { Planes } from './planes.ts';

export interface Cleaning extends Omit<Run, 'sigma'> {
  readonly model: NoiseModel;
  readonly method: Method;
  /** 0 to 2. At 0 the samples come back unchanged. */
  readonly strength: number;
  /** 0 to 2: the strength for colour noise, as a multiple of `strength`. */
  readonly chroma: number;
  /** 0 to 1: the share of the fine brightness noise to keep. */
  readonly grain: number;
  readonly hotPixels: boolean;
  /** One for each frame of the tile. */
  readonly stripes?: readonly Stripes[];
}

/** What the coarse scales need around a tile, beyond the method's own halo. */
const COARSE_HALO = 16;
/** A constant square this large is padding or a blown highlight, even where photons are scarce. */
const CONSTANT_SIDE = 16;
/** Means over cells of 2 to this power pixels each way are the noisy picture's own. */
const MEAN_OCTAVES = 5;

/** How many pixels a tile needs around the part of it that is kept. */
export function tileHalo(method: Method, model: NoiseModel): number {
  if (model.kind === 'unknown') return 0;
  return method.halo + (model.kind === 'shaped' ? COARSE_HALO : 0);
}

/** Cleans a tile, in the file's own units. NaN marks samples to ignore, and stays NaN. */
export function cleanTile(noisy: Planes, cleaning: Cleaning): Planes {
  const { model, strength } = cleaning;
  if (model.kind === 'unknown' || strength === 0) return noisy;
  checkChannels(model, noisy);
  const isGiven = model.faults === undefined && !cleaning.stripes;
  const live = isGiven ? noisy : hideConstantAreas(noisy, CONSTANT_SIDE);
  const mended = mendFaults(live, model, cleaning);
  const filled = hasGaps(mended) ? fillGaps(mended, model.range.low) : mended;
  const clean =
    model.kind === 'white'
      ? removeWhite(filled, model, cleaning)
      : removeShaped(filled, model, cleaning);
  if (filled !== mended) copyAtGaps(clean, noisy, live);
  return clean;
}

function checkChannels(model: NoiseModel, { channels }: Planes): void {
  if (model.kind !== 'shaped' || model.curves.length === channels.length) return;
  throw new KindredError(
    `The recipe's noise was measured on pictures of ${model.curves.length} colour channels, and ` +
      `this one has ${channels.length}. Use a recipe that holds no noise.`,
  );
}

function mendFaults(noisy: Planes, model: WhiteNoise | ShapedNoise, cleaning: Cleaning): Planes {
  const { stripes, hotPixels, origin } = cleaning;
  const even = stripes ? removeStripes(noisy, stripes, origin) : noisy;
  if (!hotPixels) return even;
  const curves = noiseCurves(model);
  const stabilisers = even.channels.map((_, at) => new Stabiliser(curves[at] ?? curves[0]));
  return removeHotPixels(even, stabilisers);
}

function removeWhite(noisy: Planes, { range, sigma }: WhiteNoise, cleaning: Cleaning): Planes {
  if (sigma === 0) return noisy;
  const gain = 255 / (range.high - range.low);
  const scaled = mapChannels(noisy, (samples) => rescale(samples, gain, -gain * range.low));
  const clean = removeStable(scaled, [noisy.channels.map(() => gain * sigma)], cleaning);
  return mapChannels(clean, (samples) => rescale(samples, 1 / gain, range.low));
}

function removeShaped(noisy: Planes, model: ShapedNoise, cleaning: Cleaning): Planes {
  const { low, high } = model.range;
  const stabilisers = model.curves.map((curve) => new Stabiliser(curve));
  const spans = stabilisers.map((each) => each.forward(high) - each.forward(low));
  const gain = (255 * spans.length) / sum(spans);
  const stable = mapChannels(noisy, (samples, channel) =>
    rescale(stabilisers[channel].stabilise(samples), gain),
  );
  const sigmas = model.scales.map((scale) => scale.map((sigma) => gain * sigma));
  const removed = Math.min(cleaning.strength, 1) * Math.sqrt(1 - cleaning.grain ** 2);
  const clean = mapChannels(removeStable(stable, sigmas, cleaning), (samples, channel) =>
    stabilisers[channel].restore(rescale(samples, 1 / gain), removed),
  );
  // Skewed noise leaves a small bias in any method. Wide means hold next to no noise: put them back.
  addCoarsePart(clean, subtract(noisy, clean), cleaning.origin, MEAN_OCTAVES);
  return clean;
}

/** Removes noise that is the same at every brightness, as far as the controls ask. */
function removeStable(stable: Planes, sigmas: Sigmas, cleaning: Cleaning): Planes {
  const { strength, chroma, grain, origin } = cleaning;
  const noisy = toOpponent(stable);
  const assumed = sigmas.map((scale) =>
    scale.map((sigma, channel) => sigma * strength * (channel > 0 ? Math.max(chroma, 1) : 1)),
  );
  const clean = removeByScales(noisy, assumed, cleaning);
  if (grain > 0) keepGrain(clean, noisy, { grain, origin });
  // Less than full chroma is faded in: a smaller σ would let colour steer the search for patches.
  for (let channel = 1; chroma < 1 && channel < clean.channels.length; channel++) {
    addScaled(clean.channels[channel], subtractAt(noisy, clean, channel).channels[0], 1 - chroma);
  }
  return fromOpponent(clean);
}

/** Gives back a share of what was taken from the brightness, less its blotches. */
function keepGrain(
  clean: Planes,
  noisy: Planes,
  { grain, origin }: Pick<Cleaning, 'grain' | 'origin'>,
): void {
  const fine = subtractAt(noisy, clean, 0);
  addCoarsePart(fine, subtractAt(clean, noisy, 0), origin, 2);
  addScaled(clean.channels[0], fine.channels[0], grain);
}

function subtractAt(planes: Planes, other: Planes, channel: number): Planes {
  const only = (all: Planes): Planes => ({ ...all, channels: [all.channels[channel]] });
  return subtract(only(planes), only(other));
}
