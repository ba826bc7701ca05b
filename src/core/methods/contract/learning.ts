// What a method may be given of other pictures than the one that it cleans.
import type { KindredError } from '../../errors.ts';
import type { Planes, Size } from '../../image/planes.ts';

/** What a method has learned in training. Both readers refuse weights that do not fit. */
export interface Weights {
  /** Row-major, and not to be changed: the weights are kept for the next tile. */
  tensor(name: string, shape: readonly number[]): Float32Array;
  /** A size that they were trained with, such as a network's width. */
  setting(name: string): number;
  /** For a method that finds them unfit in some way of its own. */
  misfit(reason: string): KindredError;
}

/** Clean pictures that the user chose for a method to learn from. */
export interface Examples {
  /** The brightness of each, on a scale of about 0…255. */
  readonly pictures: readonly Planes[];
  /** The size of the whole noisy picture, which tells where a tile lies on an example. */
  readonly whole: Size;
}
