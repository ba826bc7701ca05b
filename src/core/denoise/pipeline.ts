import { KindredError } from '../errors.ts';
import { mapChannels, withoutChannels } from '../image/arithmetic.ts';
import type { Planes, Size } from '../image/planes.ts';
import type { Method } from '../methods/contract/method.ts';
import { copyAtGaps, fillGaps, hasGaps, hideConstantAreas } from '../noise/defects/gaps.ts';
import { removeHotPixels } from '../noise/defects/hot-pixels.ts';
import { removeStripes, type Stripes } from '../noise/defects/stripes.ts';
import { removeLevelled } from '../noise/stabilise/levelling.ts';
import { emptyValues, type KnownNoise, type NoiseModel } from '../noise/model.ts';
import { removeAsIs } from './as-is.ts';
import { dither } from './dither.ts';
import { type DarkMaps, subtractOffsets, weighPixels, withDarkError } from './microscope/dark.ts';
import { removeFromSpecimen, type SpecimenRemoval } from './microscopy.ts';
import { removeWhitened, stabilisersOf } from './whitening.ts';

export interface Cleaning extends SpecimenRemoval {
  readonly model: NoiseModel;
  /** The size of the image, if the tile is only a part of it. */
  readonly whole?: Size;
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
  const cleaned = removeNoise(calm, darkMaps ? withDarkError(model, darkMaps) : model, cleaning);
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

function removeNoise(noisy: Planes, model: KnownNoise, cleaning: Cleaning): Planes {
  const { method, origin, whole = noisy } = cleaning;
  if (method.noise === 'as-is') {
    // The detector's faults are left to the partner, and spots and evidence to the mean of the two.
    const partner = (changes: Partial<Cleaning>): Planes =>
      removeNoise(noisy, model, {
        ...cleaning,
        ...changes,
        keepSpots: false,
        onRemoved: undefined,
      });
    const plain = { ...model, trail: undefined, pattern: undefined };
    return removeFromSpecimen(noisy, plain, cleaning, () =>
      removeAsIs(noisy, model, cleaning, partner),
    );
  }
  const remove = (even: Planes): Planes =>
    removeFromSpecimen(even, model, cleaning, removeWhitened);
  const { map } = model;
  return map ? removeLevelled(noisy, { ...model, map }, { origin, whole }, remove) : remove(noisy);
}
