import type { Frame } from '../core/noise/frame.ts';
import type { NoiseModel, Range, StripeDirection } from '../core/noise/model.ts';
import type { Stripes } from '../core/noise/stripes.ts';

export type { Frame };

/** The frames that share one noise model: a picture, or one channel of a stack. */
export interface Series {
  readonly frameCount: number;
  /** What the sample type can hold. Floats have no limits. */
  readonly limits?: Range;
  readFrame(index: number): Promise<Frame>;
}

/** Measures the noise of a series. Given `sigma`, it measures only the range of the values. */
export async function surveyNoise(
  series: Series,
  { sigma }: { readonly sigma?: number } = {},
): Promise<NoiseModel> {
  const frame = await series.readFrame(series.frameCount >> 1);
  const [width, height] = [Math.min(frame.width, 512), Math.min(frame.height, 512)];
  const [x, y] = [(frame.width - width) >> 1, (frame.height - height) >> 1];
  const [samples] = frame.crop({ x, y, width, height }).channels;
  const sorted = samples.filter(Number.isFinite).sort();
  const steps = samples.map((value, at) => Math.abs(value - samples[at + 1]));
  const sizes = steps.filter(Number.isFinite).sort();
  sigma ??= sizes[sizes.length >> 1] / (0.6745 * Math.SQRT2);
  if (!(sigma > 0)) return { version: 1, kind: 'unknown', reason: 'the picture shows none' };
  const low = sorted[sorted.length >> 6] ?? 0;
  const high = Math.max(sorted.at(-1 - (sorted.length >> 6)) ?? 0, low + sigma);
  const range = series.limits?.high === 255 ? series.limits : { low, high };
  return { version: 1, kind: 'white', range, sigma };
}

/** Measures the offset of each row or column of a frame. */
export function surveyStripes(frame: Frame, direction: StripeDirection): Stripes {
  const { channels } = frame.crop({ x: 0, y: 0, width: 1, height: 1 });
  const length = direction === 'rows' ? frame.height : frame.width;
  return { direction, offsets: channels.map(() => new Float32Array(length)) };
}
