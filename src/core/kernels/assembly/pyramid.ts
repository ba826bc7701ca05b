// Halving and doubling, a row at a time. `row` is scratch, with room for a sample before its start.
import { add, madd, mul, splat } from './simd';

/** The means of 2×2 cells. The first cell starts `left` samples before the rows, 0 or 1. */
export function halveRow(
  out: usize,
  above: usize,
  below: usize,
  width: i32,
  left: i32,
  row: usize,
): void {
  const bytes: usize = width << 2;
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(row + at, add(v128.load(above + at), v128.load(below + at)));
  }
  repeatEnds(row, bytes);
  const start = row - (left << 2);
  for (let at = start; at < row + bytes; at += 32, out += 16) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const even = f32x4.shuffle(first, second, 0, 2, 4, 6);
    v128.store(out, mul(splat(0.25), add(even, f32x4.shuffle(first, second, 1, 3, 5, 7))));
  }
}

/** The row that lies a quarter of the way from `near` to `far`, at twice their width. */
export function doubleRow(out: usize, near: usize, far: usize, width: i32, row: usize): void {
  const bytes: usize = width << 2;
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(row + at, between(v128.load(near + at), v128.load(far + at)));
  }
  repeatEnds(row, bytes);
  for (let at = row; at < row + bytes; at += 16, out += 32) {
    const even = between(v128.load(at), v128.load(at - 4));
    const odd = between(v128.load(at), v128.load(at, 4));
    v128.store(out, f32x4.shuffle(even, odd, 0, 4, 1, 5));
    v128.store(out, f32x4.shuffle(even, odd, 2, 6, 3, 7), 16);
  }
}

// @inline
function between(near: v128, far: v128): v128 {
  return madd(splat(0.75), near, mul(splat(0.25), far));
}

/** So that the borders need no case of their own. */
// @inline
function repeatEnds(row: usize, bytes: usize): void {
  store<f32>(row - 4, load<f32>(row));
  store<f32>(row + bytes, load<f32>(row + bytes - 4));
}
