// Hard thresholding in a sliding 8×8 DCT. The blocks of one band of eight rows share their
// vertical transforms, so the band is transformed once, and turned so that a column is two vectors.
import { accumulate, add, integerTotal, madd, mul, nmadd, splat, sub, transposeFour } from './simd';

// ½·cos(kπ/16), which makes the transform orthonormal.
const C1: f32 = 0.490392640201615;
const C2: f32 = 0.461939766255643;
const C3: f32 = 0.415734806151273;
const C4: f32 = 0.353553390593274;
const C5: f32 = 0.277785116509801;
const C6: f32 = 0.191341716182545;
const C7: f32 = 0.097545161008064;

const BLOCK = memory.data(256, 16);

/**
 * Filters the blocks of a band that start at the listed columns, and adds them to `sums` and
 * `weightSums`, each weighed by its sparsity. `scratch` is 17 rows.
 */
export function thresholdBand(
  sums: usize,
  weightSums: usize,
  band: usize,
  stride: usize,
  columns: usize,
  count: i32,
  threshold: f32,
  scratch: usize,
): void {
  const turned = scratch;
  const filtered = turned + 8 * stride;
  const weights = filtered + 8 * stride;
  for (let x: usize = 0; x < stride; x += 16) {
    forward(band + x, stride, BLOCK, 16);
    transposeFour(BLOCK, 16, turned + 8 * x, 32);
    transposeFour(BLOCK + 64, 16, turned + 8 * x + 16, 32);
  }
  memory.fill(filtered, 0, 9 * stride);
  for (let i = 0; i < count; i++) {
    const x = load<u32>(columns + (i << 2)) << 2;
    const weight = splat(thresholdBlock(turned + 8 * x, threshold));
    addInverse(BLOCK, 32, filtered + 8 * x, 32, weight);
    addInverse(BLOCK + 16, 32, filtered + 8 * x + 16, 32, weight);
    for (let at = weights + x; at < weights + x + 32; at += 4) {
      store<f32>(at, load<f32>(at) + f32x4.extract_lane(weight, 0));
    }
  }
  for (let x: usize = 0; x < stride; x += 16) {
    transposeFour(filtered + 8 * x, 32, BLOCK, 16);
    transposeFour(filtered + 8 * x + 16, 32, BLOCK + 64, 16);
    addInverse(BLOCK, 16, sums + x, stride, splat(1));
    const weight = v128.load(weights + x);
    for (let at = weightSums + x; at < weightSums + 8 * stride; at += stride) {
      v128.store(at, add(weight, v128.load(at)));
    }
  }
}

/** Leaves the block's large coefficients and its mean in BLOCK, and returns 1 over their number. */
// @inline
function thresholdBlock(block: usize, threshold: f32): f32 {
  forward(block, 32, BLOCK, 32);
  forward(block + 16, 32, BLOCK + 16, 32);
  const limit = splat(threshold);
  let limits = f32x4.replace_lane(limit, 0, -1);
  let kept = i32x4.splat(0);
  for (let at = BLOCK; at < BLOCK + 256; at += 16) {
    const coefficients = v128.load(at);
    const large = f32x4.gt(f32x4.abs(coefficients), limits);
    v128.store(at, v128.and(coefficients, large));
    kept = i32x4.sub(kept, large);
    limits = limit;
  }
  return 1 / <f32>max(integerTotal(kept), 1);
}

/** The 8-point DCT of four columns, through its even and odd halves. */
// @inline
export function forward(from: usize, fromStep: usize, to: usize, toStep: usize): void {
  const x0 = v128.load(from),
    x7 = v128.load(from + 7 * fromStep);
  const x1 = v128.load(from + fromStep),
    x6 = v128.load(from + 6 * fromStep);
  const x2 = v128.load(from + 2 * fromStep),
    x5 = v128.load(from + 5 * fromStep);
  const x3 = v128.load(from + 3 * fromStep),
    x4 = v128.load(from + 4 * fromStep);
  const s0 = add(x0, x7),
    s1 = add(x1, x6),
    s2 = add(x2, x5),
    s3 = add(x3, x4);
  const d0 = sub(x0, x7),
    d1 = sub(x1, x6),
    d2 = sub(x2, x5),
    d3 = sub(x3, x4);
  const outer = add(s0, s3),
    inner = add(s1, s2),
    outerGap = sub(s0, s3),
    innerGap = sub(s1, s2);
  v128.store(to, mul(splat(C4), add(outer, inner)));
  v128.store(to + 4 * toStep, mul(splat(C4), sub(outer, inner)));
  v128.store(to + 2 * toStep, madd(splat(C2), outerGap, mul(splat(C6), innerGap)));
  v128.store(to + 6 * toStep, nmadd(splat(C2), innerGap, mul(splat(C6), outerGap)));
  v128.store(to + toStep, odd1(d0, d1, d2, d3));
  v128.store(to + 3 * toStep, odd3(d0, d1, d2, d3));
  v128.store(to + 5 * toStep, odd5(d0, d1, d2, d3));
  v128.store(to + 7 * toStep, odd7(d0, d1, d2, d3));
}

/** Adds `weight` times the inverse. The odd half is a symmetric matrix, so it serves both ways. */
// @inline
export function addInverse(
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
  weight: v128,
): void {
  const y0 = v128.load(from),
    y4 = v128.load(from + 4 * fromStep);
  const y2 = v128.load(from + 2 * fromStep),
    y6 = v128.load(from + 6 * fromStep);
  const outer = mul(splat(C4), add(y0, y4)),
    inner = mul(splat(C4), sub(y0, y4));
  const outerGap = madd(splat(C2), y2, mul(splat(C6), y6));
  const innerGap = nmadd(splat(C2), y6, mul(splat(C6), y2));
  const y1 = v128.load(from + fromStep),
    y3 = v128.load(from + 3 * fromStep);
  const y5 = v128.load(from + 5 * fromStep),
    y7 = v128.load(from + 7 * fromStep);
  addPair(to, to + 7 * toStep, add(outer, outerGap), odd1(y1, y3, y5, y7), weight);
  addPair(to + toStep, to + 6 * toStep, add(inner, innerGap), odd3(y1, y3, y5, y7), weight);
  addPair(to + 2 * toStep, to + 5 * toStep, sub(inner, innerGap), odd5(y1, y3, y5, y7), weight);
  addPair(to + 3 * toStep, to + 4 * toStep, sub(outer, outerGap), odd7(y1, y3, y5, y7), weight);
}

// @inline
function addPair(near: usize, far: usize, even: v128, odd: v128, weight: v128): void {
  accumulate(near, weight, add(even, odd));
  accumulate(far, weight, sub(even, odd));
}

// @inline
function odd1(a: v128, b: v128, c: v128, d: v128): v128 {
  return madd(splat(C7), d, madd(splat(C5), c, madd(splat(C3), b, mul(splat(C1), a))));
}

// @inline
function odd3(a: v128, b: v128, c: v128, d: v128): v128 {
  return nmadd(splat(C5), d, nmadd(splat(C1), c, nmadd(splat(C7), b, mul(splat(C3), a))));
}

// @inline
function odd5(a: v128, b: v128, c: v128, d: v128): v128 {
  return madd(splat(C3), d, madd(splat(C7), c, nmadd(splat(C1), b, mul(splat(C5), a))));
}

// @inline
function odd7(a: v128, b: v128, c: v128, d: v128): v128 {
  return nmadd(splat(C1), d, madd(splat(C3), c, nmadd(splat(C5), b, mul(splat(C7), a))));
}
