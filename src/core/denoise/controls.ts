import type { Method, Run } from '../methods/contract/method.ts';
import type { Planes } from '../image/planes.ts';
import { addScaled, subtract } from '../image/arithmetic.ts';
import { fromOpponent, toOpponent } from '../image/colour.ts';
import { giveBackDetail } from './detail.ts';
import { removeByScales, type Sigmas } from './multiscale.ts';
import { addCoarsePart } from '../image/pyramid.ts';

/** A method, and how far the user wants it to go. */
export interface Removal extends Omit<Run, 'sigma'> {
  readonly method: Method;
  /** 0 to 2. At 0 the samples come back unchanged. */
  readonly strength: number;
  /** 0 to 2: the strength for colour noise, as a multiple of `strength`. */
  readonly chroma: number;
  /** 0 to 1: the share of the fine brightness noise to keep. */
  readonly grain: number;
}

/** Removes noise that is the same at every brightness, as far as the controls ask. */
export function removeStable(
  stable: Planes,
  { scales, frequencies }: { scales: Sigmas; frequencies?: Sigmas },
  removal: Removal,
): Planes {
  const { strength, chroma, grain, origin } = removal;
  const noisy = toOpponent(stable);
  const assumed = (sigma: number, channel: number): number =>
    sigma * strength * (channel > 0 ? Math.max(chroma, 1) : 1);
  const clean = removeByScales(
    noisy,
    scales.map((scale) => scale.map(assumed)),
    removal,
  );
  if (frequencies) {
    const variances = frequencies.map((sigmas, at) => sigmas.map((each) => assumed(each, at) ** 2));
    giveBackDetail(clean, subtract(noisy, clean), { variances, origin });
  }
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
  { grain, origin }: Pick<Removal, 'grain' | 'origin'>,
): void {
  const fine = subtractAt(noisy, clean, 0);
  addCoarsePart(fine, subtractAt(clean, noisy, 0), origin, 2);
  addScaled(clean.channels[0], fine.channels[0], grain);
}

function subtractAt(planes: Planes, other: Planes, channel: number): Planes {
  const only = (all: Planes): Planes => ({ ...all, channels: [all.channels[channel]] });
  return subtract(only(planes), only(other));
}
