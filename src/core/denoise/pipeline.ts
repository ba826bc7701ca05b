import { KindredError } from '../errors.ts';
import type { Method } from '../methods/contract/method.ts';
import { mapChannels, rescale, withoutChannels } from '../image/arithmetic.ts';
import { type Removal, removeStable } from './controls.ts';
import { dither } from './dither.ts';
import { copyAtGaps, fillGaps, hasGaps, hideConstantAreas } from '../noise/defects/gaps.ts';
import { removeHotPixels } from '../noise/defects/hot-pixels.ts';
import { type DarkMaps, subtractOffsets, weighPixels, withDarkError } from './microscope/dark.ts';
import { removeFromSpecimen, type SpecimenRemoval } from './microscopy.ts';
import {
  emptyValues,
  type KnownNoise,
  noiseCurves,
  type NoiseModel,
  type Photons,
  type ShapedNoise,
  typicalSigma,
} from '../noise/model.ts';
import type { Sigmas } from './multiscale.ts';
import { PhotonStabiliser } from '../noise/stabilise/photons.ts';
import {
  CurveStabiliser,
  restore,
  stabilise,
  type Stabiliser,
} from '../noise/stabilise/stabiliser.ts';
import { mean } from '../image/statistics.ts';
import { removeStripes, type Stripes } from '../noise/defects/stripes.ts';
import type { Planes } from '../image/planes.ts';

export interface Cleaning extends SpecimenRemoval {
  readonly model: NoiseModel;
  readonly hotPixels: boolean;
  /** One for each frame of the tile. */
  readonly stripes?: readonly Stripes[];
  /** Whether the result will be rounded to whole numbers. */
  readonly isRounded?: boolean;
  /** What it will be multiplied by first. */
  readonly scale?: number;
  /** One for each channel. */
  readonly darkMaps?: readonly DarkMaps[];
  /** For each frame, its steps from the start of the stack. */
  readonly turns?: readonly number[];
}

/** What the coarse scales need around a tile, beyond the method's own halo. */
const COARSE_HALO = 16;
/** A constant square this large is padding or a blown highlight, unless it is merely dark. */
const CONSTANT_SIDE = 16;

/** How many pixels a tile needs around the part of it that is kept. */
export function tileHalo(method: Method, model: NoiseModel): number {
  if (model.kind === 'unknown') return 0;
  return method.halo + (model.kind === 'shaped' && model.scales.length > 1 ? COARSE_HALO : 0);
}

/** Cleans a tile, in the file's own units. NaN marks samples to ignore, and stays NaN. */
export function cleanTile(noisy: Planes, cleaning: Cleaning): Planes {
  const { model, strength, stripes, darkMaps, origin } = cleaning;
  if (model.kind === 'unknown' || strength === 0) return noisy;
  checkChannels(model, noisy);
  const isMeasured = model.faults !== undefined;
  const live =
    isMeasured || stripes || darkMaps
      ? hideConstantAreas(noisy, CONSTANT_SIDE, emptyValues(model))
      : noisy;
  const { blank = [] } = model;
  const level = darkMaps ? subtractOffsets(live, darkMaps, origin) : live;
  const even = withoutChannels(stripes ? removeStripes(level, stripes, origin) : level, blank);
  const mended = cleaning.hotPixels ? removeHotPixels(even, stabilisersOf(model, even)) : even;
  const filled = hasGaps(mended) ? fillGaps(mended, model.range.low) : mended;
  const calm = darkMaps ? weighPixels(filled, darkMaps, { model, origin }) : filled;
  const cleaned = removeFromSpecimen(
    calm,
    darkMaps ? withDarkError(model, darkMaps) : model,
    cleaning,
    removeNoise,
  );
  if (isMeasured && cleaning.isRounded) dither(cleaned, model, cleaning);
  let next = 0;
  const clean = mapChannels(noisy, (samples, channel) =>
    blank.includes(channel) ? samples : cleaned.channels[next++],
  );
  if (filled !== mended) copyAtGaps(clean, noisy, live);
  return clean;
}

function checkChannels(model: KnownNoise, { channels }: Planes): void {
  const { blank = [] } = model;
  const used = channels.filter((_, channel) => !blank.includes(channel)).length;
  const suits = model.kind === 'shaped' ? used === model.curves.length : used > 0;
  if (suits && used + blank.length === channels.length) return;
  throw new KindredError(
    "The recipe's noise was measured on a picture with other colour channels than this one's " +
      `${channels.length}. Use a recipe that holds no noise.`,
  );
}

function stabilisersOf(model: KnownNoise, { channels }: Planes): Stabiliser[] {
  const curves = noiseCurves(model);
  return channels.map((_, channel) => {
    const curve = curves[channel] ?? curves[0];
    const photons = model.kind === 'shaped' ? model.photons?.[channel] : undefined;
    // Noise of over a photon in the dark may be read noise, which Anscombe's root would stretch.
    const isScarce = photons && curve[0].sigma < photons.gain;
    return isScarce ? new PhotonStabiliser(photons) : new CurveStabiliser(curve);
  });
}

function removeNoise(noisy: Planes, model: KnownNoise, removal: Removal): Planes {
  const input = removal.method.noise ?? 'white';
  if (input === 'impulses') return removeLinearly(noisy, model, removal);
  if (input === 'as-is') return removeLinearly(noisy, model, { ...removal, measured: model });
  const photons = model.kind === 'shaped' ? model.photons : undefined;
  return model.kind === 'white' || (input === 'photons' && photons?.length === 1)
    ? removeLinearly(noisy, model, removal, photons?.[0])
    : removeStabilised(noisy, model, removal);
}

/** For white noise, and for any that the method would rather have as it is. */
function removeLinearly(
  noisy: Planes,
  model: KnownNoise,
  removal: Removal,
  photons?: Photons,
): Planes {
  const { low, high } = model.range;
  const factor = 255 / (high - low);
  const sigma = factor * typicalSigma(model);
  if (sigma === 0) return noisy;
  const convert = (planes: Planes, scale: number, shift: number): Planes =>
    factor === 1 && low === 0 ? planes : mapChannels(planes, (one) => rescale(one, scale, shift));
  const clean = removeStable(
    convert(noisy, factor, -factor * low),
    { scales: [noisy.channels.map(() => sigma)] },
    {
      ...removal,
      photons: photons && {
        gain: factor * photons.gain * removal.strength ** 2,
        offset: factor * (photons.offset - low),
      },
    },
  );
  return convert(clean, 1 / factor, low);
}

function removeStabilised(noisy: Planes, model: ShapedNoise, removal: Removal): Planes {
  const { low, high } = model.range;
  const stabilisers = stabilisersOf(model, noisy);
  const sigma = 255 / mean(stabilisers.map((each) => each.forward(high) - each.forward(low)));
  const stable = mapChannels(noisy, (samples, at) => stabilise(samples, stabilisers[at], sigma));
  const inUnits = (table: Sigmas): Sigmas => table.map((row) => row.map((share) => sigma * share));
  const noise = {
    scales: inUnits(model.scales),
    frequencies: model.frequencies && inUnits(model.frequencies),
  };
  const removed = Math.min(removal.strength, 1) * Math.sqrt(1 - removal.grain ** 2);
  return mapChannels(removeStable(stable, noise, removal), (samples, at) =>
    restore(samples, stabilisers[at], { sigma, removed }),
  );
}
