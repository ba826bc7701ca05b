// Where a frame differs from those beside it, they know nothing of it, and only wear it down.
import { type Place, Raster } from '../../kernels/index.ts';

/** For each pixel, how like the frames beside it the estimate is: 1 if equal, 0 from `reach` on. */
export function steadiness(estimate: Raster, reach: number): Raster {
  const steady = new Raster(estimate);
  const sharpness = 1 / reach ** 2;
  forEachRow(estimate, ([before, now, after], y, z) => {
    const row = steady.row(y, z);
    for (let x = 0; x < row.length; x++) {
      const [back, forth] = [now[x] - before[x], now[x] - after[x]];
      row[x] =
        0.5 *
        (Math.max(1 - sharpness * back * back, 0) + Math.max(1 - sharpness * forth * forth, 0));
    }
  });
  return steady;
}

export interface Events {
  /** What an event stands out by in the estimate, from both frames beside it. */
  readonly contrast: number;
  /** The least that must have been taken from it, as a mean over 3×3 pixels. */
  readonly loss: number;
  /** The share of that to put back. */
  readonly feedback: number;
}

/** Moves the estimate back towards the noisy stack, around brief events that it has worn down. */
export function reviveEvents(estimate: Raster, noisy: Raster, events: Events): void {
  const found: Place[] = [];
  forEachRow(estimate, ([before, now, after], y, z) => {
    for (let x = 0; x < now.length; x++) {
      const [back, forth] = [now[x] - before[x], now[x] - after[x]];
      if (back * forth <= 0 || Math.min(Math.abs(back), Math.abs(forth)) < events.contrast)
        continue;
      const near = around({ x, y, z }, estimate);
      const lost = near.reduce(
        (sum, at) => sum + noisy.get(at.x, at.y, z) - estimate.get(at.x, at.y, z),
        0,
      );
      if (Math.sign(back) * lost > events.loss * near.length) found.push(...near);
    }
  });
  const revived = found.map(
    ({ x, y, z }) =>
      (1 - events.feedback) * estimate.get(x, y, z) + events.feedback * noisy.get(x, y, z),
  );
  found.forEach(({ x, y, z }, index) => (estimate.row(y, z)[x] = revived[index]));
}

function around({ x, y, z }: Place, { width, height }: Raster): Place[] {
  const places = [];
  for (let row = Math.max(y - 1, 0); row < Math.min(y + 2, height); row++) {
    for (let column = Math.max(x - 1, 0); column < Math.min(x + 2, width); column++)
      places.push({ x: column, y: row, z });
  }
  return places;
}

/** Visits each row with the same row of the frames beside it. An end frame has one, given twice. */
function forEachRow(
  stack: Raster,
  visit: (rows: Float32Array[], y: number, z: number) => void,
): void {
  for (let z = 0; z < stack.depth; z++) {
    const frames = [z > 0 ? z - 1 : z + 1, z, z + 1 < stack.depth ? z + 1 : z - 1];
    for (let y = 0; y < stack.height; y++)
      visit(
        frames.map((frame) => stack.row(y, frame)),
        y,
        z,
      );
  }
}
