// A group is a matrix with one patch in each row. Patches are at least 4 pixels wide.
import { dot } from './elementwise';
import { accumulate, add, mul, splat, spread, sub, vectorBytes } from './simd';

export function gather(
  rows: usize,
  rowStride: usize,
  raster: usize,
  stride: usize,
  positions: usize,
  count: i32,
  patch: i32,
): void {
  const lineBytes = (<usize>patch) << 2;
  // A line's last vector overlaps the one before it, so that nothing is written past the line.
  const last = lineBytes - 16;
  for (let i = 0; i < count; i++, rows += rowStride) {
    let from = raster + load<u32>(positions + (i << 2));
    for (let y = 0, to = rows; y < patch; y++, from += stride, to += lineBytes) {
      v128.store(to, v128.load(from));
      for (let x: usize = 16; x < last; x += 16) v128.store(to + x, v128.load(from + x));
      v128.store(to + last, v128.load(from + last));
    }
  }
}

/** Subtracts the mean row from every row, and writes it to `mean`. */
export function centre(rows: usize, stride: usize, count: i32, mean: usize): void {
  const share = splat(1 / <f32>count);
  const end = rows + <usize>count * stride;
  for (let column: usize = 0; column < stride; column += 32) {
    // A lone last vector is done twice over, to the same effect.
    const second: usize = column + 16 < stride ? 16 : 0;
    let left = splat(0);
    let right = splat(0);
    for (let at = rows + column; at < end; at += stride) {
      left = add(left, v128.load(at));
      right = add(right, v128.load(at + second));
    }
    left = mul(left, share);
    right = mul(right, share);
    v128.store(mean + column, left);
    v128.store(mean + column + second, right);
    for (let at = rows + column; at < end; at += stride) {
      const centredRight = sub(v128.load(at + second), right);
      v128.store(at, sub(v128.load(at), left));
      v128.store(at + second, centredRight);
    }
  }
}

/**
 * Adds each row plus `mean` to `sums` at its position, times its weight and the window; and that
 * product to `weightSums`, unless it is 0. The window's lines are padded with zeros to vectors.
 */
export function scatter(
  sums: usize,
  weightSums: usize,
  stride: usize,
  rows: usize,
  rowStride: usize,
  mean: usize,
  weights: usize,
  positions: usize,
  count: i32,
  window: usize,
  patch: i32,
): void {
  const lineBytes = (<usize>patch) << 2;
  const windowStride = vectorBytes(patch);
  const toWeightSums = weightSums - sums;
  for (let i = 0; i < count; i++, rows += rowStride) {
    const weight = spread(weights + (i << 2));
    const corner = sums + load<u32>(positions + (i << 2));
    for (let x: usize = 0; x < windowStride; x += 16) {
      let to = corner + x;
      let taper = window + x;
      for (let from = x; from < lineBytes * <usize>patch; from += lineBytes) {
        const share = mul(weight, v128.load(taper));
        accumulate(to, share, add(v128.load(rows + from), v128.load(mean + from)));
        if (weightSums) v128.store(to + toWeightSums, add(share, v128.load(to + toWeightSums)));
        to += stride;
        taper += windowStride;
      }
    }
  }
}

/** out(i) = 1/(floor + ‖row i‖²): the inverse of the noise that a mixing row lets through. */
export function inverseRowEnergies(out: usize, matrix: usize, size: i32, floor: f32): void {
  const stride = vectorBytes(size);
  for (let i = 0; i < size; i++, matrix += stride) {
    store<f32>(out + (i << 2), 1 / (floor + dot(matrix, matrix, stride)));
  }
}
