import type { Size } from '../geometry.ts';

export type { Point, Rect, Size } from '../geometry.ts';

/**
 * Float samples, one array a channel, row after row. `depth` is 1 for a picture; for a stack it
 * counts the neighbouring frames, which follow one another in each array.
 */
export interface Planes extends Size {
  readonly depth: number;
  readonly channels: readonly Float32Array[];
}

export function createPlanes(size: Size & { depth?: number }, channelCount: number): Planes {
  const { width, height, depth = 1 } = size;
  const length = width * height * depth;
  const channels = Array.from({ length: channelCount }, () => new Float32Array(length));
  return { width, height, depth, channels };
}
