import { median, quantile } from '../image/statistics.ts';
import { type Mosaic, padMosaic } from './mosaic.ts';
import { colourAt, stepsTo } from './sensor.ts';

/** In σ, and more among edges and texture. Noise goes this far once in 500 million photosites. */
const STUCK = 6;

/** No lens is so sharp that the photosites beside a point of light get less than this of it. */
const LEAST_SPREAD = 0.12;

const REACH = 2;

export interface StuckPhotosite {
  readonly at: number;
  readonly value: number;
}

/**
 * Photosites of a stable mosaic that stand far out of those of their own colour, while the ones
 * right beside them, of other colours, show nothing. That tells them from stars and glints.
 */
export function findStuck(mosaic: Mosaic, sigma: number, threshold = STUCK): StuckPhotosite[] {
  const margin = REACH + 1;
  const { samples, width, pattern } = padMosaic(mosaic, margin);
  const { size } = pattern;
  const alike = pattern.colours.map((_, site) => {
    const [x, y] = [site % size, Math.floor(site / size)];
    const steps = stepsTo(pattern, { x, y }, { colour: colourAt(pattern, x, y), reach: REACH });
    return steps.map((step) => step.y * width + step.x);
  });
  const offsetsAt = (x: number, y: number): number[] => alike[(y % size) * size + (x % size)];
  const around = (x: number, y: number): number[] =>
    offsetsAt(x, y).map((offset) => samples[y * width + x + offset]);
  const riseAt = (x: number, y: number): number => samples[y * width + x] - median(around(x, y));

  function isStuck(x: number, y: number): boolean {
    const [others, rise] = [around(x, y), riseAt(x, y)];
    const unevenness = Math.max((quantile(others, 0.9) - quantile(others, 0.1)) / 3, sigma);
    if (Math.abs(rise) < threshold * unevenness) return false;
    const beside = riseAt(x - 1, y) + riseAt(x + 1, y) + riseAt(x, y - 1) + riseAt(x, y + 1);
    return (Math.sign(rise) * beside) / 4 < Math.max(1.5 * sigma, LEAST_SPREAD * Math.abs(rise));
  }

  const stuck: StuckPhotosite[] = [];
  const gap = (threshold * sigma) / 2;
  for (let y = margin; y < mosaic.height + margin; y++) {
    for (let x = margin, at = y * width + x; x < mosaic.width + margin; x++, at++) {
      // Nearly all are let off by their likeness to one neighbour.
      const [first, second] = offsetsAt(x, y);
      if (Math.abs(samples[at] - samples[at + first]) < gap) continue;
      if (Math.abs(samples[at] - samples[at + second]) < gap || !isStuck(x, y)) continue;
      stuck.push({ at: (y - margin) * mosaic.width + x - margin, value: median(around(x, y)) });
    }
  }
  return stuck;
}

/** In place. */
export function mendPhotosites(mosaic: Mosaic, sigma: number): void {
  for (const { at, value } of findStuck(mosaic, sigma)) mosaic.samples[at] = value;
}
