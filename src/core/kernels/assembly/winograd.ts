// 3×3 convolutions by Winograd's F(4×4, 3×3), which needs a quarter of the products (Lavin and
// Gray, 2016). A map holds each position's channels side by side, within a border of one position.
import { multiply } from './products';
import { add, madd, nmadd, splat, sub } from './simd';

/** Squares that are transformed at a time: enough to reuse the weights, and still in the cache. */
const BATCH = 32;
const POINTS: usize = 36;
const HALFWAY = memory.data(36 * 16, 16);

/** The bytes of scratch that `convolveMap` needs for each of its two maps. */
export function winogradBytes(positionBytes: usize): usize {
  return POINTS * pointBytes(positionBytes);
}

/** One more cache line, so that the 36 points of a square do not evict each other. */
// @inline
function pointBytes(positionBytes: usize): usize {
  return BATCH * positionBytes + 64;
}

/**
 * out = max(features ∗ weights, least), or out += features ∗ weights if it `accumulates`. The maps
 * are `across` by `down` squares of 4×4, and `weights` is a matrix for each of the 36 points.
 */
export function convolveMap(
  out: usize,
  outBytes: usize,
  features: usize,
  bytes: usize,
  across: i32,
  down: i32,
  weights: usize,
  least: f32,
  accumulates: bool,
  scratch: usize,
): void {
  const products = scratch + winogradBytes(bytes);
  const row: usize = 4 * across + 2;
  for (let first = 0; first < across * down; first += BATCH) {
    const count = min(BATCH, across * down - first);
    for (let i = 0; i < count; i++) {
      const corner = features + cornerOf(first + i, across) * bytes;
      transformSquare(scratch + <usize>i * bytes, corner, bytes, row * bytes);
    }
    for (let point: usize = 0; point < POINTS; point++) {
      multiply(
        products + point * pointBytes(outBytes),
        scratch + point * pointBytes(bytes),
        bytes,
        4,
        weights + point * (bytes >> 2) * outBytes,
        count,
        (<i32>bytes) >> 2,
        (<i32>outBytes) >> 2,
        false,
      );
    }
    for (let i = 0; i < count; i++) {
      const corner = out + (cornerOf(first + i, across) + row + 1) * outBytes;
      const from = products + <usize>i * outBytes;
      restoreSquare(corner, outBytes, row * outBytes, from, least, accumulates);
    }
  }
}

// @inline
function cornerOf(square: i32, across: i32): usize {
  return 4 * ((square / across) * (4 * across + 2) + (square % across));
}

function transformSquare(to: usize, from: usize, bytes: usize, rowBytes: usize): void {
  const step = pointBytes(bytes);
  for (let channel: usize = 0; channel < bytes; channel += 16) {
    for (let y: usize = 0; y < 6; y++) {
      transformSix(HALFWAY + 16 * y, 96, from + y * rowBytes + channel, bytes);
    }
    for (let x: usize = 0; x < 6; x++) {
      transformSix(to + x * step + channel, 6 * step, HALFWAY + 96 * x, 16);
    }
  }
}

/** The paper's Bᵀ. */
// @inline
function transformSix(to: usize, toStep: usize, from: usize, step: usize): void {
  const d0 = v128.load(from),
    d1 = v128.load(from + step),
    d2 = v128.load(from + 2 * step),
    d3 = v128.load(from + 3 * step),
    d4 = v128.load(from + 4 * step),
    d5 = v128.load(from + 5 * step);
  const four = splat(4);
  const even = nmadd(four, d2, d4),
    odd = nmadd(four, d1, d3);
  const evenGap = sub(d4, d2),
    oddGap = sub(d3, d1);
  v128.store(to, madd(four, sub(d0, d2), evenGap));
  v128.store(to + toStep, add(even, odd));
  v128.store(to + 2 * toStep, sub(even, odd));
  v128.store(to + 3 * toStep, add(evenGap, add(oddGap, oddGap)));
  v128.store(to + 4 * toStep, sub(evenGap, add(oddGap, oddGap)));
  v128.store(to + 5 * toStep, nmadd(four, oddGap, sub(d5, d3)));
}

function restoreSquare(
  to: usize,
  bytes: usize,
  rowBytes: usize,
  from: usize,
  least: f32,
  accumulates: bool,
): void {
  const step = pointBytes(bytes);
  const floor = splat(least);
  for (let channel: usize = 0; channel < bytes; channel += 16) {
    for (let x: usize = 0; x < 6; x++) {
      restoreFour(HALFWAY + 16 * x, 96, from + x * step + channel, 6 * step, floor, STORE);
    }
    for (let y: usize = 0; y < 4; y++) {
      const row = to + y * rowBytes + channel;
      if (accumulates) restoreFour(row, bytes, HALFWAY + 96 * y, 16, floor, ACCUMULATE);
      else restoreFour(row, bytes, HALFWAY + 96 * y, 16, floor, RECTIFY);
    }
  }
}

const STORE = 0;
const ACCUMULATE = 1;
const RECTIFY = 2;

/** The paper's Aᵀ. */
// @inline
function restoreFour(
  to: usize,
  toStep: usize,
  from: usize,
  step: usize,
  floor: v128,
  ending: i32,
): void {
  const m0 = v128.load(from),
    m1 = v128.load(from + step),
    m2 = v128.load(from + 2 * step),
    m3 = v128.load(from + 3 * step),
    m4 = v128.load(from + 4 * step),
    m5 = v128.load(from + 5 * step);
  const near = add(m1, m2),
    nearGap = sub(m1, m2),
    far = add(m3, m4),
    farGap = sub(m3, m4);
  put(to, add(add(m0, near), far), floor, ending);
  put(to + toStep, add(nearGap, add(farGap, farGap)), floor, ending);
  put(to + 2 * toStep, madd(splat(4), far, near), floor, ending);
  put(to + 3 * toStep, madd(splat(8), farGap, add(nearGap, m5)), floor, ending);
}

// @inline
function put(to: usize, value: v128, floor: v128, ending: i32): void {
  if (ending == ACCUMULATE) value = add(value, v128.load(to));
  v128.store(to, ending == RECTIFY ? f32x4.pmax(value, floor) : value);
}
