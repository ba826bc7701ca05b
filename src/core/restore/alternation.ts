import { type Channels, cloneChannels, mixChannels, scoped } from '../kernels/index.ts';
import { during, duringStep, type Tile } from '../methods/contract/method.ts';

/** Cleans channels in place, as if of noise with the tile's σ. */
export type Round = (channels: Channels, tile: Tile) => void;

/** Groups or sorts the patches of an estimate, which then serves for a few rounds. */
export type Prior = (estimate: Channels, tile: Tile) => Round;

export interface Alternation {
  readonly prior: Prior;
  /** Makes the estimate agree with what was measured, in place. */
  readonly fit: (estimate: Channels) => void;
  /**
   * The papers hold λ for 100 rounds or more, at a value chosen for the share that is missing.
   * Letting it fall settles the strong structure first, whatever is missing, and takes far fewer.
   */
  readonly lambda: { readonly first: number; readonly last: number };
}

const SEARCHES = 8;
const ROUNDS_PER_SEARCH = 4;
/** Each round but the last goes this far along its step, which about halves the rounds again. */
const OVERSHOOT = 1.9;

/** Takes the estimate's errors for noise of σ = λ, and puts the measurements back each round. */
export function alternate(
  estimate: Channels,
  tile: Tile,
  { prior, fit, lambda }: Alternation,
): void {
  const doneAt = (round: number): number => round / (SEARCHES * ROUNDS_PER_SEARCH - 1);
  const sigmaAt = (round: number): number =>
    lambda.first * (lambda.last / lambda.first) ** doneAt(round);
  for (let search = 0; search < SEARCHES; search++) {
    const [part, first] = [duringStep(tile, search, SEARCHES), search * ROUNDS_PER_SEARCH];
    scoped(() => {
      const clean = prior(estimate, { ...during(part, 0, 0.2), sigma: sigmaAt(first) });
      const next = cloneChannels(estimate);
      for (let round = first; round < first + ROUNDS_PER_SEARCH; round++) {
        const turn = duringStep(during(part, 0.2, 1), round - first, ROUNDS_PER_SEARCH);
        next.forEach((raster, c) => raster.copy(estimate[c]));
        clean(next, { ...turn, sigma: sigmaAt(round) });
        const reach = doneAt(round) < 1 ? OVERSHOOT : 1;
        fit(mixChannels(estimate, 1 - reach, estimate, reach, next));
      }
    });
  }
}
