import type { Planes, Size } from '../../image/planes.ts';

/** Pixels each way. */
export const SMALLEST_EXAMPLE = 16;

/** Clean pictures that the user chose for a method to learn from. */
export interface Examples {
  /** The brightness of each, on a scale of about 0…255. */
  readonly pictures: readonly Planes[];
  /** The size of the whole noisy picture, which tells where a tile lies on an example. */
  readonly whole: Size;
}

/** For a run on the picture at half its size. */
export function halveWhole({ pictures, whole }: Examples): Examples {
  return { pictures, whole: { width: whole.width / 2, height: whole.height / 2 } };
}
