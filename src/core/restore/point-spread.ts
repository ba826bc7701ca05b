import { KindredError } from '../errors.ts';
import type { PointSpread } from '../kernels/index.ts';
import type { Size } from '../image/planes.ts';

/** The most pixels across a kernel. */
export const WIDEST_SPREAD = 129;
/** A Gaussian is cut off at this many σ. */
const GAUSSIAN_REACH = 4;

/** The kernel that `gaussian:σ` or `box:n` stands for. Any other text names none. */
export function namedSpread(name: string): PointSpread | undefined {
  const [, shape, amount = ''] = /^(gaussian|box):(.*)$/is.exec(name) ?? [];
  if (shape === undefined) return undefined;
  const size = /^(\d+\.?\d*|\.\d+)$/.test(amount) ? Number(amount) : NaN;
  if (shape.toLowerCase() === 'box') {
    if (Number.isInteger(size) && size >= 1 && size <= WIDEST_SPREAD) {
      return spreadOf({ width: size, height: size }, () => 1);
    }
    const rule = `a whole number of pixels from 1 to ${WIDEST_SPREAD}`;
    throw new KindredError(`${name}: the side must be ${rule}, as in box:9.`);
  }
  const widest = (WIDEST_SPREAD >> 1) / GAUSSIAN_REACH;
  if (!(size > 0 && size <= widest)) {
    const rule = `above 0 and at most ${widest} pixels`;
    throw new KindredError(`${name}: σ must be ${rule}, as in gaussian:1.6.`);
  }
  const reach = Math.ceil(GAUSSIAN_REACH * size);
  return spreadOf({ width: 2 * reach + 1, height: 2 * reach + 1 }, (x, y) =>
    Math.exp(-0.5 * (Math.hypot(x - reach, y - reach) / size) ** 2),
  );
}

/** Scaled to a sum of 1, so that deblurring keeps the brightness. None unless the sum is positive. */
export function spreadOf(
  { width, height }: Size,
  weight: (x: number, y: number) => number,
): PointSpread | undefined {
  const raw = Float64Array.from({ length: width * height }, (_, at) =>
    weight(at % width, Math.floor(at / width)),
  );
  const total = raw.reduce((sum, value) => sum + value);
  if (!(total > 0 && total < Infinity)) return undefined;
  return { width, height, weights: Float32Array.from(raw, (value) => value / total) };
}
