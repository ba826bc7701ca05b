import type { Inpainter } from '../../../core/restore/inpaint.ts';

export { type Inpainter, INPAINTERS } from '../../../core/restore/inpaint.ts';

/** What is wrong with a picture, beyond noise. Plain data. */
export type Repair =
  | {
      readonly kind: 'mask';
      /** The path of a picture that is not zero where pixels are missing. */
      readonly mask: string;
      readonly method?: Inpainter;
    }
  | {
      readonly kind: 'blur';
      /** `gaussian:σ`, `box:n`, or the path of a picture of one blurred point. */
      readonly kernel: string;
      /** Of the noise, in the file's own units, in place of measuring. */
      readonly sigma?: number;
    }
  | { readonly kind: 'jpeg' };
