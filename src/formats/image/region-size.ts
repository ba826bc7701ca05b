import type { Size } from '../../core/image/planes.ts';

export const REGION_SIDE = 4096;

/** A smaller plane is held whole. */
export function isLarge({ width, height }: Size): boolean {
  return width * height > 2 * REGION_SIDE ** 2;
}
