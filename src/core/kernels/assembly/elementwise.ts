import { add, madd, mul, nmadd, splat, total } from './simd';

/** out = a·x + b·y. */
export function mix(out: usize, a: f32, x: usize, b: f32, y: usize, bytes: usize): void {
  const xShare = splat(a);
  const yShare = splat(b);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(out + i, madd(xShare, v128.load(x + i), mul(yShare, v128.load(y + i))));
  }
}

/** out = x·y. */
export function multiplyEach(out: usize, x: usize, y: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(out + i, mul(v128.load(x + i), v128.load(y + i)));
  }
}

/** Σ x·y. */
export function dot(x: usize, y: usize, bytes: usize): f32 {
  let even = splat(0);
  let odd = splat(0);
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    even = madd(v128.load(x + i), v128.load(y + i), even);
    odd = madd(v128.load(x + i, 16), v128.load(y + i, 16), odd);
  }
  if (i < bytes) even = madd(v128.load(x + i), v128.load(y + i), even);
  return total(add(even, odd));
}

/** sums = (sums + priorWeight·prior) / (weights + priorWeight). */
export function normalise(
  sums: usize,
  weights: usize,
  prior: usize,
  priorWeight: f32,
  bytes: usize,
): void {
  const extra = splat(priorWeight);
  for (let i: usize = 0; i < bytes; i += 16) {
    const sum = madd(extra, v128.load(prior + i), v128.load(sums + i));
    v128.store(sums + i, f32x4.div(sum, add(v128.load(weights + i), extra)));
  }
}

/** out = eˣ, with x held within ±87 so that the result is a normal float. */
export function exponential(out: usize, x: usize, bytes: usize): void {
  const low = splat(-87);
  const high = splat(87);
  const log2e = splat(Mathf.LOG2E);
  const ln2Coarse = splat(0.693359375);
  const ln2Rest = splat(<f32>(Math.LN2 - 0.693359375));
  const one = splat(1);
  for (let i: usize = 0; i < bytes; i += 16) {
    // eˣ = 2ⁿ·eʳ with |r| ≤ ½ ln 2, where six terms of the series are good to 3 parts in 10⁶.
    const held = f32x4.pmin(f32x4.pmax(v128.load(x + i), low), high);
    const n = f32x4.nearest(mul(held, log2e));
    const r = nmadd(n, ln2Rest, nmadd(n, ln2Coarse, held));
    let series = madd(r, splat(1.0 / 120), splat(1.0 / 24));
    series = madd(r, madd(r, series, splat(1.0 / 6)), splat(0.5));
    series = madd(r, madd(r, series, one), one);
    // Adding 1.5·2²³ leaves n in the low bits, ready to be shifted into the exponent.
    v128.store(out + i, i32x4.add(series, i32x4.shl(add(n, splat(12582912)), 23)));
  }
}
