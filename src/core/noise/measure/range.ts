import type { Planes } from '../../image/planes.ts';
import type { Range } from '../model.ts';
import { halve } from '../../image/pyramid.ts';
import { quantile } from '../../image/statistics.ts';

const OUTLYING_SHARE = 0.002;
/** A picture seldom uses all of the range that it was made for. */
const HEADROOM = 1.1;
/** The methods were tuned up to a σ of about a third of the range. */
const FEWEST_SIGMAS = 3;

/** Only 8-bit files can be trusted to use the range of their type. Deeper ones often use little. */
export function nominalRange(limits?: Range): Range | undefined {
  return limits && limits.high - limits.low <= 255 ? limits : undefined;
}

/** The range that the values use, from the means of 4×4 cells, which hold little of the noise. */
export function measureRange(crops: readonly Planes[], sigma: number): Range {
  const means: number[] = [];
  for (const samples of crops.flatMap((crop) => halve(halve(crop)).channels)) {
    for (let at = 0; at < samples.length; at++) {
      if (Number.isFinite(samples[at])) means.push(samples[at]);
    }
  }
  const [low, high] = [OUTLYING_SHARE, 1 - OUTLYING_SHARE].map((at) => quantile(means, at) || 0);
  const span = Math.max(HEADROOM * (high - low), FEWEST_SIGMAS * sigma, 1e-6 * Math.abs(low));
  return { low, high: low + (span || 1) };
}

/** The smallest and the largest sample of one channel. */
export function extentOf(crops: readonly Planes[], channel: number): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const { channels } of crops) {
    const samples = channels[channel];
    for (let at = 0; at < samples.length; at++) {
      if (samples[at] < low) low = samples[at];
      if (samples[at] > high) high = samples[at];
    }
  }
  return { low, high };
}
