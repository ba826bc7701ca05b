import type { Planes } from '../planes.ts';
import { scramble } from '../random.ts';
import type { Point } from './pyramid.ts';

/** Where a sample and the next differ by more than this, rounding errs both ways by itself. */
const FLAT = 0.4;

/**
 * Readies planes, in place, to be rounded to whole numbers. Without its noise a flat 1.7 would
 * round to 2 throughout, and a sky to bands. The dither hangs on the place in the picture, so it is
 * the same for every tile, frame and channel.
 */
export function dither({ width, height, depth, channels }: Planes, origin: Point): void {
  const shifts = new Float32Array(width);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) shifts[x] = shiftAt(origin.x + x, origin.y + y);
    for (const samples of channels) {
      for (let z = 0; z < depth; z++) {
        const row = (z * height + y) * width;
        const down = y + 1 < height ? width : 0;
        for (let x = 0, at = row; x < width; x++, at++) {
          const across = samples[x + 1 < width ? at + 1 : at] - samples[at];
          const slope = Math.max(Math.abs(across), Math.abs(samples[at + down] - samples[at]));
          if (slope < FLAT) samples[at] += shifts[x];
        }
      }
    }
  }
}

/** Even from −½ to ½. Each cell of 2×2 draws once from each quarter of that, so that few clumps show. */
function shiftAt(x: number, y: number): number {
  const hash = scramble((scramble((y >> 1) + 1) + (x >> 1)) | 0);
  const quarter = ((((x ^ y) & 1) << 1) | (y & 1)) ^ (hash & 3);
  return 0.99 * ((quarter + (hash >>> 8) / 2 ** 24) / 4 - 0.5);
}
