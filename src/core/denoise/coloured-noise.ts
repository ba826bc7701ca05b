// A camera's noise fades towards the finest detail, but methods take it to be white. Left at that,
// they would remove detail where there is hardly any noise to hide it.
import type { Point } from '../image/planes.ts';
import { type Block, BlockGrid, type Channels, type Raster } from '../kernels/index.ts';
import type { Sigmas } from './multiscale.ts';

/** Only in part, since edges keep more fine noise than the flat blocks where it was measured. */
const WHITENING = { power: 0.6, most: 3 };
/**
 * What was removed counts as detail once it has this many times the noise's power. In a flat block
 * it is far more likely to be a rare clump of noise.
 */
const TOLERANCE = { flat: 30, busy: 0.9 };
/** A block is half way to busy when the estimate has this many noise variances of detail in it. */
const BUSY = 3;
const WIENER_SHARE = 0.3;

/**
 * Runs `removeWhite` with the brightness sharpened until its noise is nearly white, and corrects
 * the result by `frequencies`: the noise's σ in each channel, at each frequency of an 8×8 DCT.
 */
export function removeColoured(
  noisy: Channels,
  { frequencies, origin }: { frequencies: Sigmas; origin: Point },
  removeWhite: (whitened: Channels) => Channels,
): Channels {
  const grid = new BlockGrid(noisy[0], origin);
  const plateau = 0.9 * Math.max(...frequencies[0].slice(1));
  const gains = frequencies[0].map((sigma, at) =>
    isSlope(at, 1) ? 1 : Math.min(Math.max(plateau / sigma, 1) ** WHITENING.power, WHITENING.most),
  );
  const whitened = noisy[0].clone();
  grid.addFiltered(
    whitened,
    noisy[0],
    gains.map((gain) => gain - 1),
  );
  const clean = removeWhite([whitened, ...noisy.slice(1)]);
  // Only the noise is filtered back, so an error in undoing the filter leaves the scene alone.
  const removed = whitened.mix(1, whitened, -1, clean[0]);
  clean[0].mix(1, noisy[0], -1, removed);
  grid.addFiltered(
    clean[0],
    removed,
    gains.map((gain) => 1 - 1 / gain),
  );

  const precisions = frequencies.map((sigmas) => sigmas.map((sigma, at) => (at ? sigma ** -2 : 0)));
  const tolerances = tolerancesOf(grid, clean[0], precisions[0]);
  clean.forEach((raster, c) =>
    grid.correct(raster, noisy[c], { precisions: precisions[c], tolerances, share: WIENER_SHARE }),
  );
  return clean;
}

function tolerancesOf(grid: BlockGrid, brightness: Raster, precisions: readonly number[]): Block {
  const weights = precisions.map((precision, at) => (isSlope(at, 2) ? 0 : precision / BUSY));
  const tolerances = grid.weigh(brightness, weights);
  const { values } = tolerances;
  for (let block = 0; block < values.length; block++) {
    values[block] = TOLERANCE.busy + (TOLERANCE.flat - TOLERANCE.busy) / (1 + values[block]);
  }
  return tolerances;
}

/** Whether a frequency is among the few that a smooth surface of this order has. */
function isSlope(frequency: number, order: number): boolean {
  return (frequency >> 3) + (frequency & 7) <= order;
}
