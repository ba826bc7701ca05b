import type { Layout, Samples } from '../image/picture.ts';
import { bytesOf, samplesIn } from '../image/samples.ts';
import { apart } from './apart.ts';
import type { Decoding, Encoding } from './sharp-tasks.ts';
import type * as SharpTasks from './sharp-tasks.ts';

export const sharpTasks = apart<typeof SharpTasks>();

/** The layout of a single picture with 1 to 4 unsigned samples in a pixel. */
export function photoLayout(
  stated: Pick<Layout, 'format' | 'width' | 'height' | 'colour' | 'orientation'> & {
    bits: number;
    hasAlpha: boolean;
  },
): Layout {
  const { bits, hasAlpha, ...rest } = stated;
  const colourCount = { grey: 1, rgb: 3, cmyk: 4, separate: 1 }[stated.colour];
  return {
    ...rest,
    samplesPerPixel: colourCount + Number(hasAlpha),
    alpha: hasAlpha ? 'straight' : 'none',
    sampleType: { kind: 'uint', bits },
    minIsWhite: false,
    planeCount: 1,
    axes: [],
  };
}

/** The samples as they are stored: no profile is applied, and nothing is turned or rescaled. */
export async function decodePixels(
  encoded: Buffer,
  pixels: Decoding['pixels'],
  options: Omit<Decoding, 'pixels'> = {},
): Promise<Samples> {
  const { bytes } = await sharpTasks.decode({ pixels, ...options }, encoded, { isShared: true });
  return samplesIn(bytes, pixels.sampleType);
}

/** A file with these very samples, in the format of `layout`, and with no metadata. */
export async function encodePixels(
  samples: Samples,
  { layout, signal }: { readonly layout: Layout; readonly signal?: AbortSignal },
  options: Encoding['options'],
): Promise<Buffer> {
  return (await sharpTasks.encode({ layout, options }, bytesOf(samples), { signal })).bytes;
}
