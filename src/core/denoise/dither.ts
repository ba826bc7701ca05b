import { rescale } from '../image/arithmetic.ts';
import type { Planes, Point } from '../image/planes.ts';
import { ditherFrame } from '../kernels/index.ts';
import { type KnownNoise, noiseCurves } from '../noise/model.ts';

/** Where a sample and the next differ by more than this, rounding errs both ways by itself. */
const FLAT = 0.4;
/** Of noise with a σ of this many levels, enough is left to do the dither's work. */
const ROUGH = 64;
/** Steps of the golden ratio spread any run of frames evenly over 0…1. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

interface Rounding {
  readonly origin: Point;
  /** What the values are multiplied by before they are rounded. */
  readonly scale?: number;
  readonly turns?: readonly number[];
}

/**
 * Readies planes, in place, to be rounded to whole numbers. Without its noise a flat 1.7 would
 * round to 2 throughout, and a sky to bands. The dither hangs on the place in the image, so it is
 * the same for every tile and channel. It moves on with each frame's `turn`, so that it cancels in a
 * mean of frames.
 */
export function dither(planes: Planes, model: KnownNoise, rounding: Rounding): void {
  const { origin, scale = 1, turns = [] } = rounding;
  if (
    noiseCurves(model)
      .flat()
      .every(({ sigma }) => scale * sigma >= ROUGH)
  )
    return;
  const { width, height, depth } = planes;
  for (const samples of planes.channels) {
    if (scale !== 1) samples.set(rescale(samples, scale));
    for (let z = 0; z < depth; z++) {
      const frame = samples.subarray(z * width * height, (z + 1) * width * height);
      ditherFrame(frame, { width, origin, phase: ((turns[z] ?? z) * GOLDEN) % 1, flat: FLAT });
    }
    if (scale !== 1) samples.set(rescale(samples, 1 / scale));
  }
}
