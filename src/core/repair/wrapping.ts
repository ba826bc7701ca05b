import type { Frame } from '../noise/frame.ts';
import { createPlanes, type Planes, type Rect } from '../planes.ts';

/** How much more the opposite edges may differ than neighbouring lines do, in energy. */
const SEAM = 2;

/** Whether each edge runs on into the opposite one, so that what lies beyond it is known. */
export function wrapsAround(frame: Frame): boolean {
  const { width, height } = frame;
  if (Math.min(width, height) < 4) return false;
  const row = (y: number): Planes => frame.crop({ x: 0, y, width, height: 1 });
  const column = (x: number): Planes => frame.crop({ x, y: 0, width: 1, height });
  const runsOn = (line: (at: number) => Planes, count: number): boolean => {
    const [a, b, c, d] = [count - 2, count - 1, 0, 1].map(line);
    return distance(b, c) <= (SEAM * (distance(a, b) + distance(c, d))) / 2;
  };
  return runsOn(row, height) && runsOn(column, width);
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
