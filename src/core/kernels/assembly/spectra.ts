// Filters in 8×8 DCT blocks that overlap by half. A block's coefficients are stored by columns.
import { addInverse, forward } from './dct';
import { accumulate, add, madd, mul, splat, spread, sub, total, transposeFour } from './simd';

const SPECTRUM = memory.data(256, 16);
const PILOT = memory.data(256, 16);
const HALFWAY = memory.data(512, 16);
/** A pilot has some noise left in it, so the Wiener filter assumes more. */
const WIENER_MARGIN: f32 = 1.5;
/** sin² of the eight places. Blocks that are four apart sum to 1. */
const WINDOW = memory.data<f32>(
  [0.03806023, 0.30865828, 0.69134172, 0.96193977, 0.96193977, 0.69134172, 0.30865828, 0.03806023],
  16,
);

/** Writes the DCT of the block at `from` to 64 floats. */
export function transformBlock(to: usize, from: usize, stride: usize): void {
  forward(from, stride, HALFWAY, 32);
  forward(from + 16, stride, HALFWAY + 16, 32);
  turn(HALFWAY, HALFWAY + 256);
  forward(HALFWAY + 256, 32, to, 32);
  forward(HALFWAY + 272, 32, to + 16, 32);
}

/** Adds to `out` the blocks of a band of `source`, each coefficient times its gain. */
export function addFiltered(
  out: usize,
  source: usize,
  stride: usize,
  count: i32,
  gains: usize,
): void {
  for (let i = 0; i < count; i++, out += 16, source += 16) {
    transformBlock(SPECTRUM, source, stride);
    for (let at: usize = 0; at < 256; at += 16) {
      v128.store(SPECTRUM + at, mul(v128.load(SPECTRUM + at), v128.load(gains + at)));
    }
    addBlock(out, stride);
  }
}

/** For each block of a band, writes the sum of its squared coefficients, each times its weight. */
export function weighBlocks(
  out: usize,
  source: usize,
  stride: usize,
  count: i32,
  weights: usize,
): void {
  for (let i = 0; i < count; i++, out += 4, source += 16) {
    transformBlock(SPECTRUM, source, stride);
    let sum = splat(0);
    for (let at: usize = 0; at < 256; at += 16) {
      sum = add(sum, power(v128.load(SPECTRUM + at), weights + at));
    }
    store<f32>(out, total(sum));
  }
}

/**
 * Adds to `out` two corrections of a pilot, for noise whose variances are 1 / `precisions`. One is
 * what the pilot removed beyond each block's tolerance, judged by the mean power of 3×3
 * frequencies. The rest goes a `share` of the way to the Wiener filter that the pilot suggests.
 */
export function correctBlocks(
  out: usize,
  noisy: usize,
  pilot: usize,
  stride: usize,
  count: i32,
  precisions: usize,
  tolerances: usize,
  share: f32,
): void {
  const one = splat(1);
  for (let i = 0; i < count; i++, out += 16, noisy += 16, pilot += 16, tolerances += 4) {
    transformBlock(SPECTRUM, noisy, stride);
    transformBlock(PILOT, pilot, stride);
    sumNeighbouringPowers(precisions);
    const limit = mul(splat(9), spread(tolerances));
    for (let at: usize = 0; at < 256; at += 16) {
      const before = v128.load(HALFWAY + (at < 32 ? at + 32 : at - 32));
      const after = v128.load(HALFWAY + (at < 224 ? at + 32 : at - 32));
      const around = f32x4.pmax(add(add(before, after), v128.load(HALFWAY + at)), limit);
      const seen = v128.load(SPECTRUM + at);
      const guess = v128.load(PILOT + at);
      const explained = f32x4.div(limit, around);
      const excess = mul(sub(one, explained), sub(seen, guess));
      const signal = power(guess, precisions + at);
      const wiener = mul(seen, f32x4.div(signal, add(signal, splat(WIENER_MARGIN))));
      v128.store(SPECTRUM + at, madd(mul(splat(share), explained), sub(wiener, guess), excess));
    }
    store<f32>(SPECTRUM, 0);
    addBlock(out, stride);
  }
}

/** Leaves in HALFWAY the power of SPECTRUM less PILOT, summed with that above and below it. */
// @inline
function sumNeighbouringPowers(precisions: usize): void {
  for (let at: usize = 0; at < 256; at += 32) {
    const low = power(sub(v128.load(SPECTRUM + at), v128.load(PILOT + at)), precisions + at);
    const high = power(
      sub(v128.load(SPECTRUM + at, 16), v128.load(PILOT + at, 16)),
      precisions + at + 16,
    );
    const lowSides = add(f32x4.shuffle(low, low, 1, 0, 1, 2), f32x4.shuffle(low, high, 1, 2, 3, 4));
    const highSides = add(
      f32x4.shuffle(low, high, 3, 4, 5, 6),
      f32x4.shuffle(high, high, 1, 2, 3, 2),
    );
    v128.store(HALFWAY + at, add(low, lowSides));
    v128.store(HALFWAY + at, add(high, highSides), 16);
  }
}

// @inline
function power(coefficients: v128, weights: usize): v128 {
  return mul(mul(coefficients, coefficients), v128.load(weights));
}

/** Adds the inverse of SPECTRUM, under the window. */
function addBlock(out: usize, stride: usize): void {
  const one = splat(1);
  for (let at: usize = 0; at < 512; at += 16) v128.store(HALFWAY + at, splat(0));
  addInverse(SPECTRUM, 32, HALFWAY, 32, one);
  addInverse(SPECTRUM + 16, 32, HALFWAY + 16, 32, one);
  turn(HALFWAY, SPECTRUM);
  addInverse(SPECTRUM, 32, HALFWAY + 256, 32, v128.load(WINDOW));
  addInverse(SPECTRUM + 16, 32, HALFWAY + 272, 32, v128.load(WINDOW, 16));
  for (let y: usize = 0; y < 8; y++, out += stride) {
    const weight = spread(WINDOW + 4 * y);
    accumulate(out, weight, v128.load(HALFWAY + 256 + 32 * y));
    accumulate(out + 16, weight, v128.load(HALFWAY + 272 + 32 * y));
  }
}

// @inline
function turn(from: usize, to: usize): void {
  transposeFour(from, 32, to, 32);
  transposeFour(from + 16, 32, to + 128, 32);
  transposeFour(from + 128, 32, to + 16, 32);
  transposeFour(from + 144, 32, to + 144, 32);
}
