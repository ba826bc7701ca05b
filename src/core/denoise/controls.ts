import { rotateFromOpponent, rotateToOpponent } from '../image/colour.ts';
import { addCoarse, type Channels, Raster, scoped } from '../kernels/index.ts';
import type { Method, Run } from '../methods/contract/method.ts';
import { removeColoured } from './coloured-noise.ts';
import { removeByScales, type Sigmas } from './multiscale.ts';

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

export interface StableNoise {
  readonly scales: Sigmas;
  /** Only for noise that is not white. */
  readonly frequencies?: Sigmas;
}

/** Removes noise that is the same at every brightness, as far as the controls ask. */
export function removeStable(stable: Channels, noise: StableNoise, removal: Removal): Channels {
  const noisy = rotateToOpponent(stable);
  // A method that is told of too little coarse noise leaves its largest clumps, as worms.
  const strength = noise.frequencies ? Math.max(removal.strength, 1) : removal.strength;
  const assumed = (sigma: number, channel: number): number =>
    sigma * strength * (channel > 0 ? Math.max(removal.chroma, 1) : 1);
  const scales = noise.scales.map((scale) => scale.map(assumed));
  const frequencies = noise.frequencies?.map((sigmas, c) => sigmas.map((each) => assumed(each, c)));
  const clean = frequencies
    ? removeColoured(noisy, { scales, frequencies }, removal)
    : removeByScales(noisy, scales, removal);
  giveBack(clean, noisy, { ...removal, strength: removal.strength / strength });
  return rotateFromOpponent(clean);
}

/**
 * Returns some of what was removed from opponent channels. As the strength falls from 1, fine grain
 * in the brightness comes back first, and its blotches and the colour noise come last.
 */
export function giveBack(
  clean: Channels,
  noisy: Channels,
  { strength, chroma, grain, origin }: Pick<Removal, 'strength' | 'chroma' | 'grain' | 'origin'>,
): void {
  const everything = (1 - strength) ** 3;
  const fine = 1 - strength * (1 - grain) - everything;
  clean.forEach((raster, c) => {
    // Less than full chroma is faded in: a smaller σ would let colour steer the search for patches.
    const share = c > 0 ? 1 - (1 - everything) * Math.min(chroma, 1) : everything + fine;
    if (share === 0) return;
    scoped(() => {
      const removed = new Raster(raster).mix(1, noisy[c], -1, raster);
      raster.mix(1, raster, share, removed);
      if (c === 0) addCoarse(raster, removed, { origin, octaves: 2, factor: -fine });
    });
  });
}
