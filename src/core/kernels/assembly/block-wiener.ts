// An empirical Wiener filter on the DCT of square blocks, whose side is a multiple of four.
import { accumulate, add, madd, mul, splat, spread, total } from './simd';

/** Σ weight·x². */
export function weightedEnergy(x: usize, weights: usize, bytes: usize): f32 {
  let sum = splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(x + i);
    sum = madd(mul(value, value), v128.load(weights + i), sum);
  }
  return total(sum);
}

/**
 * Shrinks a block's coefficients in place, and returns the sum of their gains. The `prior` power,
 * times `scale`, gives a first estimate. The power of its mean with the pilot is then shared with
 * the 3×3 frequencies around. `scratch` is two blocks and four rows.
 */
export function shrinkBlock(
  noisy: usize,
  pilot: usize,
  prior: usize,
  scale: f32,
  noise: f32,
  doubt: f32,
  isMeanKept: bool,
  side: i32,
  scratch: usize,
): f32 {
  const stride = <usize>(side << 2);
  const bytes = stride * side;
  const variance = splat(noise);
  const powers = scratch + stride;
  const doubts = powers + bytes + stride;
  const sums = doubts + bytes + 16;
  const mean = load<f32>(noisy);
  for (let i: usize = 0; i < bytes; i += 16) {
    const power = mul(v128.load(prior + i), splat(scale));
    const gain = f32x4.div(power, add(power, variance));
    const guess = mul(splat(0.5), madd(gain, v128.load(noisy + i), v128.load(pilot + i)));
    v128.store(powers + i, mul(guess, guess));
    v128.store(doubts + i, mul(gain, splat(doubt * noise)));
  }
  // The level says nothing of the frequencies beside it.
  if (isMeanKept) store<f32>(powers, load<f32>(powers, 4));
  memory.copy(powers - stride, powers, stride);
  memory.copy(powers + bytes, powers + bytes - stride, stride);
  let gains = splat(0);
  for (let row: usize = 0; row < bytes; row += stride) {
    for (let x: usize = 0; x < stride; x += 16) {
      const at = powers + row + x;
      v128.store(sums + x, add(add(v128.load(at - stride), v128.load(at)), v128.load(at + stride)));
    }
    store<f32>(sums - 4, load<f32>(sums));
    store<f32>(sums + stride, load<f32>(sums + stride - 4));
    for (let x: usize = 0; x < stride; x += 16) {
      const at = row + x;
      const near = add(add(v128.load(sums + x - 4), v128.load(sums + x)), v128.load(sums + x, 4));
      const own = madd(splat(0.5), v128.load(powers + at), v128.load(doubts + at));
      const power = madd(splat(0.5 / 9), near, own);
      const gain = f32x4.div(power, add(power, variance));
      v128.store(noisy + at, mul(gain, v128.load(noisy + at)));
      gains = add(gains, gain);
    }
  }
  if (isMeanKept) store<f32>(noisy, mean);
  return total(gains);
}

/** Adds a block to a raster, weighed by one window along its rows and another down its columns. */
export function addWindowed(
  out: usize,
  stride: usize,
  block: usize,
  side: i32,
  along: usize,
  down: usize,
): void {
  const bytes = <usize>(side << 2);
  for (let y: usize = 0; y < bytes; y += 4, out += stride, block += bytes) {
    const weight = spread(down + y);
    for (let x: usize = 0; x < bytes; x += 16) {
      accumulate(out + x, mul(weight, v128.load(along + x)), v128.load(block + x));
    }
  }
}
