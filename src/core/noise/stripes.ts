import type { StripeDirection } from './model.ts';

/** The offset of each row or column of one frame, for each channel. */
export interface Stripes {
  readonly direction: StripeDirection;
  readonly offsets: readonly Float32Array[];
}
