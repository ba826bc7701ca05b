// A camera's noise fades towards the finest detail, but methods take it to be white. Left at that,
// they would remove detail where there is hardly any noise to hide it.
import { clamp } from '../image/statistics.ts';
import { type Block, BlockGrid, type Channels, Raster, scoped } from '../kernels/index.ts';
import { type Job, removeByScales, type Sigmas } from './multiscale.ts';

/** Only in part, since edges keep more fine noise than the flat blocks where it was measured. */
const WHITENING = { plateau: 0.9, power: 0.6, most: 3 };
/**
 * What was removed counts as detail once it has this many times the noise's power. In a flat block
 * it is far more likely to be a rare clump of noise.
 */
const TOLERANCE = { flat: 30, busy: 0.9 };
/** A block is half way to busy when the estimate has this many noise variances of detail in it. */
const BUSY = 3;
const WIENER_SHARE = 0.3;
/** Colour noise whose finest part is under this share of its σ is cleaned at half size. */
const COARSE_COLOUR = 0.5;
/** The outermost pixels lie under too few blocks, so a mirrored margin takes their place. */
const MARGIN = 8;
/** Odd at every size of the pyramid. */
const SHIFT = 3;

interface ColouredNoise {
  readonly scales: Sigmas;
  /** The σ in each channel, at each frequency of an 8×8 DCT. */
  readonly frequencies: Sigmas;
}

/** The mean of the method's runs on shifted grids (Coifman and Donoho's cycle spinning). */
export function removeColoured(noisy: Channels, noise: ColouredNoise, job: Job): Channels {
  const { method, origin, wanted, checkpoint } = job;
  const { shifts = 1 } = method;
  const clean = noisy.map((raster) => new Raster(raster));
  for (let run = 0; run < shifts; run++) {
    scoped(() => {
      const padded = noisy.map((raster) => raster.padded(MARGIN));
      const result = removeOnce(padded, noise, {
        ...job,
        origin: { x: origin.x - MARGIN + SHIFT * run, y: origin.y - MARGIN + SHIFT * run },
        wanted: wanted && { ...wanted, x: wanted.x + MARGIN, y: wanted.y + MARGIN },
        checkpoint: (done) => checkpoint((run + done) / shifts),
      });
      clean.forEach((mean, c) =>
        mean.mix(1, mean, 1 / shifts, new Raster(mean).cropFrom(result[c])),
      );
    });
  }
  return clean;
}

/** Sharpens the brightness until its noise is nearly white, cleans, and corrects by the spectrum. */
function removeOnce(noisy: Channels, { scales, frequencies }: ColouredNoise, job: Job): Channels {
  const grid = new BlockGrid(noisy[0], job.origin);
  const gains = whiteningGains(frequencies[0]);
  const whitened = noisy[0].clone();
  grid.addFiltered(
    whitened,
    noisy[0],
    gains.map((gain) => gain - 1),
  );
  const [finest, ...coarser] = scales;
  const isColourCoarse =
    coarser.length > 0 &&
    frequencies.every((sigmas, c) => c === 0 || sigmas[63] < COARSE_COLOUR * finest[c]);
  const sigmas = [isColourCoarse ? finest.slice(0, 1) : finest, ...coarser];
  const clean = removeByScales([whitened, ...noisy.slice(1)], sigmas, job);
  // Only the noise is filtered back, so an error in undoing the filter leaves the scene alone.
  const removed = whitened.mix(1, whitened, -1, clean[0]);
  clean[0].mix(1, noisy[0], -1, removed);
  grid.addFiltered(
    clean[0],
    removed,
    gains.map((gain) => 1 - 1 / gain),
  );

  const precisions = frequencies.map((row) => row.map((sigma, at) => (at ? sigma ** -2 : 0)));
  const tolerances = tolerancesOf(grid, clean[0], precisions[0]);
  clean.forEach((raster, c) =>
    grid.correct(raster, noisy[c], { precisions: precisions[c], tolerances, share: WIENER_SHARE }),
  );
  return clean;
}

function whiteningGains(sigmas: readonly number[]): number[] {
  const { plateau, power, most } = WHITENING;
  const level = plateau * Math.max(...sigmas.slice(1));
  return sigmas.map((sigma, at) => (isSlope(at, 1) ? 1 : clamp((level / sigma) ** power, 1, most)));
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
