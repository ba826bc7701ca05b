import type { Planes } from '../image/planes.ts';
import { scramble } from '../random.ts';
import type { Point } from '../image/pyramid.ts';

/** Where a sample and the next differ by more than this, rounding errs both ways by itself. */
const FLAT = 0.4;

/**
 * Readies planes, in place, to be rounded to whole numbers. Without its noise a flat 1.7 would
 * round to 2 throughout, and a sky to bands. The dither hangs on the place in the picture, so it is
 * the same for every tile, frame and channel.
 */
export function dither({ width, height, depth, channels }: Planes, origin: Point): void {
  for (const samples of channels) {
    for (let row = 0; row < height * depth; row++) {
      const y = row % height;
      const [here, below] = [row, y + 1 < height ? row + 1 : row].map((each) =>
        samples.subarray(each * width, (each + 1) * width),
      );
      ditherRow(here, below, origin.x, origin.y + y);
    }
  }
}

function ditherRow(row: Float32Array, below: Float32Array, left: number, y: number): void {
  const seed = scramble((y >> 1) + 1);
  const last = row.length - 1;
  for (let at = 0; at <= last; at++) {
    const value = row[at];
    const across = row[at < last ? at + 1 : at] - value;
    if (Math.abs(across) >= FLAT || Math.abs(below[at] - value) >= FLAT) continue;
    // Each cell of 2×2 draws once from each quarter of −½…½, so that few clumps show.
    const x = left + at;
    const hash = scramble((seed + (x >> 1)) | 0);
    const quarter = ((((x ^ y) & 1) << 1) | (y & 1)) ^ (hash & 3);
    row[at] = value + 0.99 * ((quarter + (hash >>> 8) / 2 ** 24) / 4 - 0.5);
  }
}
