import type { Planes, Rect, Size } from './planes.ts';

/** One picture, or one frame of a stack, from which pieces are cut as they are needed. */
export interface Frame extends Size {
  /** In the file's own units, with NaN for samples that must be ignored. */
  crop(rect: Rect): Planes;
}
