import { createPlanes, type Planes } from './planes.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

const CORNER: Point = { x: 0, y: 0 };

/** Where the half-size version of planes that start at `origin` starts. */
export function halveOrigin({ x, y }: Point): Point {
  return { x: x >> 1, y: y >> 1 };
}

/**
 * The means of 2×2 cells. The cells hang on the picture's corner, not the tile's, so that
 * neighbouring tiles agree. White noise stays white, at half its σ.
 */
export function halve(planes: Planes, origin: Point = CORNER): Planes {
  const { width, height, depth } = planes;
  const [left, top] = [origin.x & 1, origin.y & 1];
  const size = { width: (left + width + 1) >> 1, height: (top + height + 1) >> 1, depth };
  const half = createPlanes(size, planes.channels.length);
  planes.channels.forEach((samples, channel) => {
    const means = half.channels[channel];
    for (let z = 0, at = 0; z < depth; z++) {
      for (let y = 0; y < size.height; y++) {
        const above = (z * height + Math.max(2 * y - top, 0)) * width;
        const below = (z * height + Math.min(2 * y - top + 1, height - 1)) * width;
        for (let x = 0; x < size.width; x++) {
          const first = Math.max(2 * x - left, 0);
          const second = Math.min(2 * x - left + 1, width - 1);
          const upper = samples[above + first] + samples[above + second];
          means[at++] = (upper + samples[below + first] + samples[below + second]) / 4;
        }
      }
    }
  });
  return half;
}

/** Enlarges `half` smoothly to the size of `planes`, which start at `origin`, and adds it to them. */
export function addDoubled(planes: Planes, half: Planes, origin: Point): void {
  const { width, height, depth } = planes;
  const [left, top] = [origin.x & 1, origin.y & 1];
  // One more at each end, so that the border needs no case of its own.
  const row = new Float32Array(half.width + 2);
  planes.channels.forEach((samples, channel) => {
    const coarse = half.channels[channel];
    for (let z = 0, at = 0; z < depth; z++) {
      for (let y = top; y < top + height; y++) {
        const beside = Math.min(Math.max((y >> 1) + (y & 1 ? 1 : -1), 0), half.height - 1);
        const near = (z * half.height + (y >> 1)) * half.width;
        const far = (z * half.height + beside) * half.width;
        for (let x = 0; x < half.width; x++) {
          row[x + 1] = 0.75 * coarse[near + x] + 0.25 * coarse[far + x];
        }
        row[0] = row[1];
        row[half.width + 1] = row[half.width];
        for (let x = left; x < left + width; x++) {
          samples[at++] += 0.75 * row[(x >> 1) + 1] + 0.25 * row[(x >> 1) + 2 * (x & 1)];
        }
      }
    }
  });
}

/** Adds to `planes` what is left of `extra` after it has been halved `times` times. */
export function addCoarsePart(planes: Planes, extra: Planes, origin: Point, times: number): void {
  const half = halve(extra, origin);
  addDoubled(planes, times > 1 ? coarsePart(half, halveOrigin(origin), times - 1) : half, origin);
}

export function coarsePart(planes: Planes, origin: Point, times: number): Planes {
  const smooth = createPlanes(planes, planes.channels.length);
  addCoarsePart(smooth, planes, origin, times);
  return smooth;
}
