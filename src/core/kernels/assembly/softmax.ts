import { exponential, mix } from './elementwise';
import { add, splat, sub, total } from './simd';

/** Smaller shares count for nothing, and their products would be slow denormals. */
const LEAST_EXPONENT: f32 = -40;

/** Turns `bytes` of log likelihoods, plus their log priors, into shares that add up to 1. */
export function softmax(row: usize, priors: usize, bytes: usize): void {
  let most = splat(-Infinity);
  for (let i: usize = 0; i < bytes; i += 16) {
    const sum = add(v128.load(row + i), v128.load(priors + i));
    v128.store(row + i, sum);
    most = f32x4.pmax(most, sum);
  }
  most = f32x4.pmax(most, f32x4.shuffle(most, most, 2, 3, 0, 1));
  most = f32x4.pmax(most, f32x4.shuffle(most, most, 1, 0, 3, 2));
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(row + i, f32x4.pmax(sub(v128.load(row + i), most), splat(LEAST_EXPONENT)));
  }
  exponential(row, row, bytes);
  let sums = splat(0);
  for (let i: usize = 0; i < bytes; i += 16) sums = add(sums, v128.load(row + i));
  mix(row, 1 / total(sums), row, 0, row, bytes);
}
