// Each kernel works on one signal and its code: runs of floats that fill whole vectors.
import { dot } from './elementwise';
import { accumulate, add, integerTotal, mul, splat, spread, sub, total } from './simd';

/** Subtracts the signal's mean, and returns it. */
export function removeLevel(signal: usize, bytes: usize): f32 {
  let sums = splat(0);
  for (let i: usize = 0; i < bytes; i += 16) sums = add(sums, v128.load(signal + i));
  const mean = total(sums) / <f32>(bytes >> 2);
  const level = splat(mean);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(signal + i, sub(v128.load(signal + i), level));
  }
  return mean;
}

/** Zeroes the entries whose magnitude is below `limit`, and counts the rest. */
export function dropBelow(code: usize, bytes: usize, limit: f32): i32 {
  const limits = splat(limit);
  let counts = i32x4.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    const entries = v128.load(code + i);
    const kept = f32x4.ge(f32x4.abs(entries), limits);
    v128.store(code + i, v128.and(entries, kept));
    counts = i32x4.sub(counts, kept);
  }
  return integerTotal(counts);
}

/**
 * Keeps the largest entries, as few as leave the others an energy within `budget`, and at `most` so
 * many. Returns their number, plus a fraction that rises with the energy left.
 */
export function dropWithin(code: usize, bytes: usize, budget: f32, most: i32): f64 {
  let left = dot(code, code, bytes);
  let limit: f32 = Infinity;
  let count = 0;
  for (; left > budget && count < most; count++) {
    // Magnitudes are ordered as their bits are.
    const limits = splat(limit);
    let largest = splat(0);
    let energies = splat(0);
    for (let i: usize = 0; i < bytes; i += 16) {
      const sizes = f32x4.abs(v128.load(code + i));
      const smaller = v128.and(sizes, i32x4.lt_s(sizes, limits));
      largest = i32x4.max_s(largest, smaller);
      energies = add(energies, mul(smaller, smaller));
    }
    largest = i32x4.max_s(largest, i32x4.shuffle(largest, largest, 2, 3, 0, 1));
    largest = i32x4.max_s(largest, i32x4.shuffle(largest, largest, 1, 0, 3, 2));
    limit = f32x4.extract_lane(largest, 0);
    // Summed afresh, since a running difference would lose a small budget to rounding.
    left = max<f32>(total(energies) - limit * limit, 0);
  }
  dropBelow(code, bytes, limit);
  return <f64>count + <f64>left / (<f64>left + <f64>budget + 1e-30);
}

/** signal = level + Σ code(j)·atom(j), skipping the zeros. */
export function combineAtoms(
  signal: usize,
  bytes: usize,
  code: usize,
  codeBytes: usize,
  atoms: usize,
  level: f32,
): void {
  for (let i: usize = 0; i < bytes; i += 16) v128.store(signal + i, splat(level));
  addForEachEntry(signal, 0, atoms, bytes, bytes, code, codeBytes);
}

/** Adds code(j)·signal to row j of `sums`, skipping the zeros. */
export function correlateCode(
  signal: usize,
  bytes: usize,
  code: usize,
  codeBytes: usize,
  sums: usize,
): void {
  addForEachEntry(sums, bytes, signal, 0, bytes, code, codeBytes);
}

/** Adds code(j) times the run at `from + j·fromStep` to the run at `to + j·toStep`. */
// @inline
function addForEachEntry(
  to: usize,
  toStep: usize,
  from: usize,
  fromStep: usize,
  bytes: usize,
  code: usize,
  codeBytes: usize,
): void {
  for (let at: usize = 0; at < codeBytes; at += 16) {
    let lanes = i32x4.bitmask(f32x4.ne(v128.load(code + at), splat(0)));
    for (; lanes; lanes &= lanes - 1) {
      const j = (at >> 2) + <usize>ctz(lanes);
      const factor = spread(code + (j << 2));
      const target = to + j * toStep;
      const source = from + j * fromStep;
      for (let i: usize = 0; i < bytes; i += 16) {
        accumulate(target + i, factor, v128.load(source + i));
      }
    }
  }
}
