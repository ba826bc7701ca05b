import type { Mosaic } from './mosaic.ts';
import { colourAt, GREEN, stepsTo } from './sensor.ts';

/** How far around a pixel the photosites count. */
export const DEMOSAIC_REACH = 4;

/** The nearest photosites of a colour: their offsets in the samples, and their shares. */
function tapsFor(
  { pattern, width }: Mosaic,
  { x, y, colour }: { x: number; y: number; colour: number },
): { offsets: Int32Array; shares: Float32Array } {
  if (colourAt(pattern, x, y) === colour) {
    return { offsets: Int32Array.of(0), shares: Float32Array.of(1) };
  }
  const [near, far] = [1, 2].map((reach) => stepsTo(pattern, { x, y }, { colour, reach }));
  const steps = near.length > 1 ? near : far;
  const weights = steps.map((step) => 1 / (step.x ** 2 + step.y ** 2));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return {
    offsets: Int32Array.from(steps, (step) => step.y * width + step.x),
    shares: Float32Array.from(weights, (weight) => weight / total),
  };
}

/** Adds to `target` the mean of the samples at the nearest photosites of `colour`. */
function addNeighbours(target: Float32Array, mosaic: Mosaic, colour: number): Float32Array {
  const { width, height, samples, pattern } = mosaic;
  for (let site = 0; site < pattern.colours.length; site++) {
    const [left, top] = [2 + (site % pattern.size), 2 + Math.floor(site / pattern.size)];
    const { offsets, shares } = tapsFor(mosaic, { x: left, y: top, colour });
    for (let y = top; y < height - 2; y += pattern.size) {
      for (let at = y * width + left; at < (y + 1) * width - 2; at += pattern.size) {
        let sum = 0;
        for (let tap = 0; tap < offsets.length; tap++)
          sum += shares[tap] * samples[at + offsets[tap]];
        target[at] += sum;
      }
    }
  }
  return target;
}

/** Along the smoother direction, corrected by the photosite's own colour (Hamilton and Adams). */
function bayerGreen({ width, height, samples, pattern }: Mosaic): Float32Array {
  const green = samples.slice();
  for (let y = 2; y < height - 2; y++) {
    const first = colourAt(pattern, 2, y) === GREEN ? 3 : 2;
    for (let at = y * width + first; at < (y + 1) * width - 2; at += 2) {
      const bendX = 2 * samples[at] - samples[at - 2] - samples[at + 2];
      const bendY = 2 * samples[at] - samples[at - 2 * width] - samples[at + 2 * width];
      const roughX = (Math.abs(samples[at - 1] - samples[at + 1]) + Math.abs(bendX)) ** 2 + 1e-6;
      const roughY =
        (Math.abs(samples[at - width] - samples[at + width]) + Math.abs(bendY)) ** 2 + 1e-6;
      const alongX = (samples[at - 1] + samples[at + 1]) / 2 + bendX / 4;
      const alongY = (samples[at - width] + samples[at + width]) / 2 + bendY / 4;
      green[at] = (alongX * roughY + alongY * roughX) / (roughX + roughY);
    }
  }
  return green;
}

/**
 * Red, green and blue planes, of no use within `DEMOSAIC_REACH` of their edges. Nothing is clipped,
 * and each photosite keeps what it measured. The colours should be balanced.
 */
export function demosaic(mosaic: Mosaic): Float32Array[] {
  const { samples, pattern } = mosaic;
  const green =
    pattern.size === 2
      ? bayerGreen(mosaic)
      : addNeighbours(new Float32Array(samples.length), mosaic, GREEN);
  const differences = new Float32Array(samples.length);
  for (let at = 0; at < samples.length; at++) differences[at] = samples[at] - green[at];
  return [0, 1, 2].map((colour) =>
    colour === GREEN
      ? green
      : addNeighbours(green.slice(), { ...mosaic, samples: differences }, colour),
  );
}
