import type { Examples } from '../contract/learning.ts';

/** Pixels each way. */
export const SMALLEST_EXAMPLE = 16;

/** For a run on the picture at half its size. */
export function halveWhole({ pictures, whole }: Examples): Examples {
  return { pictures, whole: { width: whole.width / 2, height: whole.height / 2 } };
}
