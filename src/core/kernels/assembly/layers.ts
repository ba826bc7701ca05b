// The layers of networks. Features are matrices with a row for each position of a square.
import { multiply } from './products';
import { add, madd, mul, splat, sub } from './simd';

/** Positions whose neighbourhoods are laid out at a time: few enough to stay in the cache. */
const BATCH = 16;

/** out = bias + (each position's neighbours within `reach`, end to end)·weights. */
export function convolve(
  out: usize,
  outBytes: usize,
  features: usize,
  bytes: usize,
  side: i32,
  weights: usize,
  bias: usize,
  reach: i32,
  repeatsEdge: bool,
  scratch: usize,
): void {
  const rowBytes = bytes * <usize>((2 * reach + 1) * (2 * reach + 1));
  for (let first = 0; first < side * side; first += BATCH) {
    const count = min(BATCH, side * side - first);
    for (let i = 0; i < count; i++) {
      const to = scratch + <usize>i * rowBytes;
      layNeighbours(to, features, bytes, side, first + i, reach, repeatsEdge);
    }
    const padded = (count + 3) & ~3;
    memory.fill(scratch + <usize>count * rowBytes, 0, <usize>(padded - count) * rowBytes);
    let row = out + <usize>first * outBytes;
    multiply(
      row,
      scratch,
      rowBytes,
      4,
      weights,
      count,
      (<i32>rowBytes) >> 2,
      (<i32>outBytes) >> 2,
      false,
    );
    for (let i = 0; i < count; i++, row += outBytes) {
      for (let at: usize = 0; at < outBytes; at += 16) {
        v128.store(row + at, add(v128.load(row + at), v128.load(bias + at)));
      }
    }
  }
}

function layNeighbours(
  to: usize,
  features: usize,
  bytes: usize,
  side: i32,
  position: i32,
  reach: i32,
  repeatsEdge: bool,
): void {
  const row = position / side;
  const column = position - row * side;
  for (let y = row - reach; y <= row + reach; y++) {
    for (let x = column - reach; x <= column + reach; x++, to += bytes) {
      const nearest = min(max(y, 0), side - 1) * side + min(max(x, 0), side - 1);
      const from = features + <usize>nearest * bytes;
      const isInside = <u32>x < <u32>side && <u32>y < <u32>side;
      const mask = i32x4.splat(isInside || repeatsEdge ? -1 : 0);
      for (let at: usize = 0; at < bytes; at += 16) {
        v128.store(to + at, v128.and(v128.load(from + at), mask));
      }
    }
  }
}

/** x = max(x, 0). */
export function rectify(x: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(x + i, f32x4.pmax(v128.load(x + i), splat(0)));
  }
}

export function squareRoot(x: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) v128.store(x + i, f32x4.sqrt(v128.load(x + i)));
}

/** out = x·scale + shift, with a scale and a shift for each column. */
export function scaleColumns(
  out: usize,
  x: usize,
  rows: i32,
  bytes: usize,
  scales: usize,
  shifts: usize,
): void {
  for (let row = 0; row < rows; row++, x += bytes, out += bytes) {
    for (let i: usize = 0; i < bytes; i += 16) {
      v128.store(out + i, madd(v128.load(x + i), v128.load(scales + i), v128.load(shifts + i)));
    }
  }
}

/** Pairs each value in the first half of a row with its fellow in the second, smaller first. */
export function sortPairs(x: usize, rows: i32, halfBytes: usize): void {
  for (let row = 0; row < rows; row++, x += 2 * halfBytes) {
    for (let at = x; at < x + halfBytes; at += 16) {
      const first = v128.load(at);
      const second = v128.load(at + halfBytes);
      v128.store(at, f32x4.pmin(first, second));
      v128.store(at + halfBytes, f32x4.pmax(first, second));
    }
  }
}

/** x = x·max(1 − threshold / (|strength| + least), 0), with a threshold for each column. */
export function shrinkBy(
  x: usize,
  strengths: usize,
  rows: i32,
  bytes: usize,
  thresholds: usize,
  least: f32,
): void {
  for (let row = 0; row < rows; row++, x += bytes, strengths += bytes) {
    for (let i: usize = 0; i < bytes; i += 16) {
      const strength = add(f32x4.abs(v128.load(strengths + i)), splat(least));
      const share = sub(splat(1), f32x4.div(v128.load(thresholds + i), strength));
      v128.store(x + i, mul(v128.load(x + i), f32x4.pmax(share, splat(0))));
    }
  }
}
