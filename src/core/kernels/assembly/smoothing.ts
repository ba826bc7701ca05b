// Linear filters along each axis of a raster, and the arithmetic that goes between them.
import { combineRows } from './products';
import { add, splat } from './simd';

/** Filters a frame both ways with `2·reach + 1` taps. `scratch` is a frame and a row, each widened. */
export function smoothFrame(
  out: usize,
  frame: usize,
  width: i32,
  height: i32,
  stride: usize,
  taps: usize,
  reach: i32,
  scratch: usize,
): void {
  const count = 2 * reach + 1;
  const row = scratch + <usize>(height + 2 * reach) * stride;
  const middle = row + (reach << 2);
  for (let y = -reach; y < height + reach; y++) {
    memory.copy(middle, frame + <usize>mirror(y, height) * stride, width << 2);
    for (let x = 1; x <= reach; x++) {
      const beyond = width - 1 + x;
      store<f32>(middle - (x << 2), load<f32>(middle + (mirror(-x, width) << 2)));
      store<f32>(middle + (beyond << 2), load<f32>(middle + (mirror(beyond, width) << 2)));
    }
    combineRows(scratch + <usize>(y + reach) * stride, taps, 4, row, 4, count, stride);
  }
  for (let y: usize = 0; y < <usize>height; y++) {
    combineRows(out + y * stride, taps, 4, scratch + y * stride, stride, count, stride);
  }
}

// @inline
function mirror(index: i32, size: i32): i32 {
  const folded = ((index % (2 * size)) + 2 * size) % (2 * size);
  return folded < size ? folded : 2 * size - 1 - folded;
}

/** Frame k of `out` = Σ M(k, i)·frame i, for `count` frames that are `step` apart. */
export function combineFrames(
  out: usize,
  frames: usize,
  step: usize,
  count: i32,
  matrix: usize,
  matrixStride: usize,
  bytes: usize,
): void {
  // In pieces that stay in the cache for all the rows of the matrix.
  for (let at: usize = 0; at < bytes; at += 1024) {
    const piece = min<usize>(1024, bytes - at);
    for (let k: usize = 0; k < <usize>count; k++) {
      const factors = matrix + k * matrixStride;
      combineRows(out + k * step + at, factors, 4, frames + at, step, count, piece);
    }
  }
}

/** out = x / y. */
export function divideEach(out: usize, x: usize, y: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(out + i, f32x4.div(v128.load(x + i), v128.load(y + i)));
  }
}

/** out = x + shift, held from `low` to `high`. */
export function shiftWithin(
  out: usize,
  x: usize,
  shift: f32,
  low: f32,
  high: f32,
  bytes: usize,
): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const shifted = add(v128.load(x + i), splat(shift));
    v128.store(out + i, f32x4.pmin(f32x4.pmax(shifted, splat(low)), splat(high)));
  }
}
