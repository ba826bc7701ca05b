// A photon counter in dim light leaves nearly every pixel empty, so no block shows its noise.
import type { Planes } from '../../image/planes.ts';
import type { Range, ShapedNoise } from '../model.ts';
import { detailAt } from './frames.ts';
import { curveOfLine } from './lines.ts';
import { extentOf, measureRange } from './range.ts';

const MOST_LIT = 0.12;
const FEWEST_PHOTONS = 100;
/** Photons fall one by one, so most of their power is in the finest detail. Little of a drawing's is. */
const LEAST_FINE_SHARE = 0.5;

/** The noise of one channel that is dark but for scattered photons. Nothing, if it is not so. */
export function measureSparseCounts(
  crops: readonly Planes[],
  nominal?: Range,
): ShapedNoise | undefined {
  const { low, high } = extentOf(crops, 0);
  if (!crops.some(({ channels: [samples] }) => isMostly(samples, low))) return undefined;
  let [pixels, lit, between, light, power, detail] = [0, 0, 0, 0, 0, 0];
  for (const { width, height, channels } of crops) {
    const [samples] = channels;
    for (let y = 1; y < height - 1; y++) {
      for (let at = y * width + 1; at < (y + 1) * width - 1; at++) {
        const fine = detailAt(samples, at, 1, width);
        if (isNaN(fine)) continue;
        const value = samples[at] - low;
        pixels++;
        detail += (fine * fine) / 36;
        if (value === 0) continue;
        lit++;
        light += value;
        power += value * value;
        if (samples[at] < high) between++;
      }
    }
  }
  // Specks of one value are a mask, unless that value is a single count.
  const isCounted = between > 0 || high - low === 1;
  const isSparse = lit >= FEWEST_PHOTONS && lit < MOST_LIT * pixels;
  if (!isCounted || !isSparse || detail < LEAST_FINE_SHARE * power) return undefined;
  const gain = detail / light;
  const range = nominal ?? measureRange(crops, gain / 2);
  return {
    version: 1,
    range,
    faults: { hotPixels: false, stripes: [] },
    kind: 'shaped',
    curves: [curveOfLine({ slope: gain, intercept: -gain * low }, [{ variance: 0 }], range)],
    scales: [[1]],
    photons: [{ gain, offset: low }],
  };
}

/** By a glance at a few hundred samples. */
function isMostly(samples: Float32Array, value: number): boolean {
  const step = Math.floor(samples.length / 500) | 1;
  let balance = 0;
  for (let at = 0; at < samples.length; at += step) balance += samples[at] === value ? 1 : -1;
  return balance > 0;
}
