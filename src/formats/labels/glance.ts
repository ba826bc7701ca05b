import type { Layout, Samples } from '../image/picture.ts';

/** Enough for a mean to within a hundredth of the spread. */
const PIXELS = 20_000;

/** A rough look at one of a plane's samples. */
export interface Glance {
  readonly level: number;
  /** The mean difference between neighbours, which is mostly noise. */
  readonly roughness: number;
  /** The share of neighbours that differ at all. */
  readonly unrest: number;
}

export function glanceAt(plane: Samples, { samplesPerPixel }: Layout, place = 0): Glance {
  const pixels = plane.length / samplesPerPixel;
  // An uneven step keeps off single columns.
  const step = Math.max(pixels / PIXELS, 1) + (pixels > PIXELS ? Math.SQRT1_2 : 0);
  let [count, sum, differences, changes] = [0, 0, 0, 0];
  for (let pixel = 0; pixel < pixels - 1; pixel += step) {
    const at = Math.floor(pixel) * samplesPerPixel + place;
    const difference = Math.abs(plane[at + samplesPerPixel] - plane[at]);
    if (!Number.isFinite(difference)) continue;
    count++;
    sum += plane[at];
    differences += difference;
    changes += Number(difference > 0);
  }
  return { level: sum / count, roughness: differences / count, unrest: changes / count };
}
