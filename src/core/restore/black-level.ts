import type { Size } from '../image/planes.ts';
import { indices, mean, median, quantile } from '../image/statistics.ts';

/** A smaller image has no room for a background around its point. */
const SMALLEST_SIDE = 7;
/** Of the point's height. Most of a bead's image lies this near its background. */
const NEAR = 0.1;
const LEAST_BACKGROUND_SHARE = 0.4;
/** A kernel that was merely cut off at its edge still falls by more than this towards it. */
const STEEPEST = 0.2;
/** The median absolute deviation of normal noise, in σ. */
const MAD = 0.6745;

type Values = (x: number, y: number) => number;

/**
 * A photographed bead lies on the camera's black level, which would count as a very wide blur.
 * This gives that level, and the bead alone, unless the image has no such flat background.
 */
export function withoutBlackLevel(
  { width, height }: Size,
  at: Values,
): { level: number; at: Values } | undefined {
  if (Math.min(width, height) < SMALLEST_SIDE) return undefined;
  const pixels = indices(width * height).map((index) => {
    const [x, y] = [index % width, Math.floor(index / width)];
    return { value: at(x, y), ring: Math.min(x, y, width - 1 - x, height - 1 - y) };
  });
  const ring = (index: number): number[] =>
    pixels.filter((pixel) => pixel.ring === index).map(({ value }) => value);
  const edge = ring(0);
  const middle = median(edge);
  const steps = indices(width - 1).flatMap((x) =>
    [0, height - 1].map((y) => Math.abs(at(x + 1, y) - at(x, y))),
  );
  const noise = median(steps) / (MAD * Math.SQRT2);
  const peak =
    quantile(
      pixels.map(({ value }) => value),
      1,
    ) - middle;
  const near = pixels.filter(({ value }) => value - middle <= NEAR * peak + noise);
  const isFlat = Math.abs(median(ring(1)) - middle) < STEEPEST * middle;
  if (!(peak > 0 && isFlat && near.length >= LEAST_BACKGROUND_SHARE * pixels.length))
    return undefined;

  const level = mean(edge.filter((value) => Math.abs(value - middle) <= 3 * noise));
  const above: Values = (x, y) =>
    x >= 0 && y >= 0 && x < width && y < height ? at(x, y) - level : 0;
  // The background's noise would count as a speckled blur too.
  const isLit = (x: number, y: number): boolean =>
    mean(indices(9).map((step) => above(x - 1 + (step % 3), y - 1 + Math.floor(step / 3)))) > noise;
  return { level, at: (x, y) => (isLit(x, y) ? above(x, y) : 0) };
}
