import type { Planes } from '../image/planes.ts';
import { AREA, invertBlock, SIDE, transformBlock } from '../noise/measure/blocks.ts';
import type { Point } from '../image/pyramid.ts';

/** What was removed counts as detail once it has this many times the noise's power. */
const TOLERANCE = 3;
const STEP = SIDE / 2;
/** Blocks overlap by half, and their windows sum to 1. */
const WINDOW = Float32Array.from({ length: AREA }, (_, at) =>
  [at >> 3, at & 7].reduce(
    (all, place) => all * Math.sin((Math.PI * (place + 0.5)) / SIDE) ** 2,
    1,
  ),
);

/**
 * Methods take noise to be as strong in the finest detail as in the coarsest, and so remove too
 * much of coarse noise's pictures. This gives back to `clean` whatever part of `removed` is more
 * than noise with the given variance at each DCT frequency can explain.
 */
export function giveBackDetail(
  clean: Planes,
  removed: Planes,
  { variances, origin }: { variances: readonly (readonly number[])[]; origin: Point },
): void {
  const { width, height, depth } = clean;
  const block = new Float32Array(AREA);
  clean.channels.forEach((samples, channel) => {
    const scales = Float32Array.from(variances[channel], (each) => 1 / (TOLERANCE * each));
    for (let z = 0; z < depth; z++) {
      for (let y = -origin.y & (STEP - 1); y + SIDE <= height; y += STEP) {
        for (let x = -origin.x & (STEP - 1); x + SIDE <= width; x += STEP) {
          const start = (z * height + y) * width + x;
          transformBlock({ crop: removed, start }, channel, block);
          if (!keepExcess(block, scales)) continue;
          invertBlock(block);
          for (let at = 0; at < AREA; at++) {
            samples[start + (at >> 3) * width + (at & 7)] += WINDOW[at] * block[at];
          }
        }
      }
    }
  });
}

const POWERS = new Float32Array(AREA);
const ROW_MEANS = new Float32Array(AREA);

/** A Wiener filter on the mean power of each 3×3 frequencies. False if it leaves nothing. */
function keepExcess(block: Float32Array, scales: Float32Array): boolean {
  POWERS[0] = block[0] = 0;
  for (let at = 1; at < AREA; at++) POWERS[at] = block[at] * block[at] * scales[at];
  for (let at = 0; at < AREA; at++) {
    const sides = POWERS[at & 7 ? at - 1 : at + 1] + POWERS[~at & 7 ? at + 1 : at - 1];
    ROW_MEANS[at] = (POWERS[at] + sides) / 3;
  }
  let isLeft = false;
  for (let at = 1; at < AREA; at++) {
    const above = ROW_MEANS[at >= SIDE ? at - SIDE : at + SIDE];
    const below = ROW_MEANS[at < AREA - SIDE ? at + SIDE : at - SIDE];
    const power = (above + ROW_MEANS[at] + below) / 3;
    block[at] *= power > 1 ? 1 - 1 / power : 0;
    isLeft ||= power > 1;
  }
  return isLeft;
}
