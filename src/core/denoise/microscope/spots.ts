// Every method takes most from a point of light that barely stands out of the noise. What it took is
// still in the removed noise, and is given back wherever a spot or an event may be.
import { robustSigma } from '../../image/statistics.ts';
import {
  type Channels,
  combineFrames,
  Matrix,
  meanProduct,
  Raster,
  scoped,
  smooth,
} from '../../kernels/index.ts';

/** The σ of a point source in pixels, where a microscope or a telescope is sampled as it should be. */
const SPOT = 1.3;
/** That of the surroundings that it stands out of, in pixels or in frames. */
const GROUND = 5;
/** Heights, in multiples of the noise at a spot's scale, from which some is given back, and all. */
const PEAK = { from: 1.5, to: 2.5 };
const EVENT = { from: 3.2, to: 4.4 };
/** A stack's result knows more of each frame than its removed noise does, which so counts less. */
const REMOVED_SHARE = 0.65;
/** Fewer frames than this say little of each other. */
const FEWEST_FRAMES = 4;
/** Spots brighter than this all lose about as much. */
const PLAIN_HEIGHT = 2.5;
/** The rest of what the removed noise shares with the spots is the noise that shaped them. */
const LOST_SHARE = 0.6;

/**
 * Changes `clean` in place. `removed` is what was taken from it, in multiples of `sigmas`, and
 * `frames` is the length of each run of frames.
 */
export function giveBackSpots(
  clean: Channels,
  { removed, sigmas, frames }: { removed: Channels; sigmas: Channels; frames: number },
): void {
  scoped(() => {
    const [shape] = clean;
    const sumOf = (part: (work: Raster, channel: number) => Raster): Raster => {
      const total = new Raster(shape);
      clean.forEach((_, c) => scoped(() => total.mix(1, total, 1, part(new Raster(shape), c))));
      return total;
    };
    const lost = sumOf((work, c) => smooth(work, removed[c], SPOT));
    const noise = spreadOf(lost);
    if (!(noise > 0)) return;
    lost.scale(1 / noise);
    /** How far the result stands out of some smoothing of it. */
    const above = (ground: (out: Raster, from: Raster) => Raster): Raster =>
      sumOf((work, c) => {
        work.mix(1, clean[c], -1, ground(work, clean[c]));
        return smooth(work, work.divide(work, sigmas[c]), SPOT);
      }).scale(1 / noise);

    const peaks = above((out, from) => smooth(out, from, GROUND));
    const isStack = frames >= FEWEST_FRAMES;
    const gate = isStack
      ? eventsIn(
          above((out, from) => combineFrames(out, from, nearFrames(frames, GROUND))),
          lost,
          frames,
        )
      : ramp(peaks.mix(1, peaks, 1, lost), PEAK);
    // From the peak out to the spot's foot.
    smooth(gate, gate, 1.5).scale(4).shift(gate, 0, 0, 1);
    const steady = isStack ? steadySpots(peaks, gate) : undefined;
    clean.forEach((raster, c) =>
      scoped(() => {
        const gift = atSpotScale(removed[c]);
        gift.multiply(gift, gate);
        if (steady) gift.mix(1, gift, sharedBy(steady, removed[c]), steady);
        raster.mix(1, raster, 1, gift.multiply(gift, sigmas[c]));
      }),
    );
  });
}

/** The frames on either side are opened too, since the event's light has leaked into them. */
function eventsIn(changes: Raster, lost: Raster, frames: number): Raster {
  const events = ramp(changes.mix(1, changes, REMOVED_SHARE, lost), EVENT);
  const beside = Matrix.from(frames, frames, (row, column) => Number(Math.abs(row - column) <= 1));
  return combineFrames(lost, events, beside);
}

/**
 * The shape of what lasting spots lose. Each one's own removed noise would make it flicker, and
 * hide it again, so they are given back what they have lost on average.
 */
function steadySpots(peaks: Raster, events: Raster): Raster {
  const heights = peaks.shift(peaks, 0, 0);
  scoped(() => {
    const work = new Raster(peaks).multiply(heights, heights);
    smooth(work, work, 2)
      .scale(4 / PLAIN_HEIGHT ** 2)
      .shift(work, 1)
      .squareRoot();
    work.divide(heights, work);
    heights.shift(heights, 0, 0, 1).multiply(heights, work);
    heights.mix(1, heights, -1, work.multiply(heights, events));
  });
  return heights;
}

function sharedBy(spots: Raster, removed: Raster): number {
  return LOST_SHARE * Math.max(meanProduct(spots, removed) / meanProduct(spots, spots) || 0, 0);
}

/** A blur applied to what it has missed as well (Tukey's twicing) leaves a spot its width. */
function atSpotScale(removed: Raster): Raster {
  const once = smooth(new Raster(removed), removed, 1.2);
  return once.mix(2, once, -1, smooth(new Raster(removed), once, 1.2));
}

/** A Gaussian mean along the frames. */
function nearFrames(frames: number, sigma: number): Matrix {
  const weight = (row: number, column: number): number =>
    Math.exp(-0.5 * ((row - column) / sigma) ** 2);
  const matrix = Matrix.from(frames, frames, weight);
  for (let row = 0; row < frames; row++) {
    let total = 0;
    for (let column = 0; column < frames; column++) total += weight(row, column);
    matrix.scaleRow(row, 1 / total);
  }
  return matrix;
}

function ramp(heights: Raster, { from, to }: { from: number; to: number }): Raster {
  return heights.shift(heights, -from, 0, to - from).scale(1 / (to - from));
}

/** The σ of a raster's values, whatever the spots do. */
function spreadOf(raster: Raster): number {
  const { width, height, depth } = raster;
  const step = Math.ceil(Math.sqrt((width * height * depth) / 10_000));
  const values: number[] = [];
  for (let row = 0; row < height * depth; row += step) {
    for (let x = 0; x < width; x += step) values.push(raster.get(x, row));
  }
  return robustSigma(values);
}
