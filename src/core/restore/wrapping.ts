import type { PointSpread } from '../kernels/index.ts';
import type { Frame } from '../image/frame.ts';
import { createPlanes, type Planes, type Rect } from '../image/planes.ts';

/** How much more the opposite edges may differ than the lines beside them suggest, in energy. */
const SEAM = 1.5;
/** Beyond this, the edges of an ordinary picture could pass. */
const STEEPEST = 8;

/** Whether each edge runs on into the opposite one, so that what lies beyond it is known. */
export function wrapsAround(frame: Frame, spread: PointSpread): boolean {
  const { width, height } = frame;
  if (Math.min(width, height) < 4) return false;
  const row = (y: number): Planes => frame.crop({ x: 0, y, width, height: 1 });
  const column = (x: number): Planes => frame.crop({ x, y: 0, width: 1, height });
  const rowOffset = (tap: number): number => Math.floor(tap / spread.width) - (spread.height >> 1);
  const columnOffset = (tap: number): number => (tap % spread.width) - (spread.width >> 1);

  const runsOn = (line: typeof row, count: number, offsetOf: typeof rowOffset): boolean => {
    const [a, b, c, d] = [count - 2, count - 1, 0, 1].map(line);
    // A blurred step rises from line to line by the kernel's weight in each.
    const [before, across, after] = [-1, 0, 1].map((offset) =>
      spread.weights.reduce((sum, weight, tap) => sum + (offsetOf(tap) === offset ? weight : 0), 0),
    );
    // Along an axis that is not blurred, nothing crosses the edge either way.
    if (across > 0.999) return true;
    const steepness = Math.min((2 * across ** 2) / (before ** 2 + after ** 2), STEEPEST);
    return (
      distance(b, c) <= (SEAM * Math.max(steepness || 1, 1) * (distance(a, b) + distance(c, d))) / 2
    );
  };
  return runsOn(row, height, rowOffset) && runsOn(column, width, columnOffset);
}

/** A part of a frame that is repeated without end. */
export function cropAround(frame: Frame, box: Rect): Planes {
  const wrap = (at: number, side: number): number => ((at % side) + side) % side;
  let cropped: Planes | undefined;
  for (let y = 0; y < box.height; y++) {
    for (let x = 0; x < box.width;) {
      const corner = { x: wrap(box.x + x, frame.width), y: wrap(box.y + y, frame.height) };
      const width = Math.min(box.width - x, frame.width - corner.x);
      const { channels } = frame.crop({ ...corner, width, height: 1 });
      cropped ??= createPlanes(box, channels.length);
      cropped.channels.forEach((samples, c) => samples.set(channels[c], y * box.width + x));
      x += width;
    }
  }
  return cropped ?? frame.crop(box);
}

function distance(one: Planes, other: Planes): number {
  let sum = 0;
  one.channels.forEach((samples, channel) =>
    samples.forEach((value, at) => (sum += (value - other.channels[channel][at]) ** 2)),
  );
  return sum;
}
