import { exponential } from './elementwise';
import { accumulate, madd, mul, splat, sub, vectorBytes } from './simd';

/** Smaller weights count for nothing, and their products would be slow denormals. */
const LEAST_EXPONENT: f32 = -40;

/** weights(i) = exp(−‖here(i) − there(i)‖²/h²), over features that lie `frame` bytes apart. */
export function weighPairs(
  weights: usize,
  count: i32,
  here: usize,
  there: usize,
  frame: usize,
  features: i32,
  h: f32,
): void {
  const bytes = vectorBytes(count);
  const scale = splat(-1 / (h * h));
  for (let i: usize = 0; i < bytes; i += 16) {
    let distance = splat(0);
    for (let feature = 0, at = i; feature < features; feature++, at += frame) {
      const difference = sub(v128.load(here + at), v128.load(there + at));
      distance = madd(difference, difference, distance);
    }
    v128.store(weights + i, f32x4.pmax(mul(scale, distance), splat(LEAST_EXPONENT)));
  }
  exponential(weights, weights, bytes);
  v128.store(weights + ((<usize>count) << 2), splat(0));
}

/** sums += weights·values. */
export function addWeighted(sums: usize, weights: usize, values: usize, count: i32): void {
  for (let i: usize = 0; i < vectorBytes(count); i += 16) {
    accumulate(sums + i, v128.load(weights + i), v128.load(values + i));
  }
}
