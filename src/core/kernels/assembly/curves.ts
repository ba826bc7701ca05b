// A variance-stabilising transform in pieces. A piece is four floats: where it starts before and
// after the transform, the σ there, and the slope of the variance. Piece 0 runs downwards.
import { add, madd, mul, splat, sub, transposeFour } from './simd';

const CHOSEN = memory.data(128, 16);
const LEVELS = CHOSEN + 64;
const STABLE_LEVELS = LEVELS + 16;
const SIGMAS = LEVELS + 32;
const SLOPES = LEVELS + 48;

/** In place, so that the noise has σ `sigma`. */
export function stabilise(x: usize, bytes: usize, pieces: usize, count: i32, sigma: f32): void {
  for (let at = x; at < x + bytes; at += 16) {
    const values = v128.load(at);
    choosePieces(values, pieces, 0, count);
    const step = sub(values, v128.load(LEVELS));
    const start = v128.load(SIGMAS);
    const there = f32x4.sqrt(madd(v128.load(SLOPES), step, mul(start, start)));
    const stable = add(v128.load(STABLE_LEVELS), f32x4.div(add(step, step), add(start, there)));
    v128.store(at, mul(stable, splat(sigma)));
  }
}

/**
 * The mean of what each stable value stood for, before noise of σ `removed` was taken from it.
 * Three points of Gauss and Hermite's rule give that exactly within a piece.
 */
export function destabilise(
  x: usize,
  bytes: usize,
  pieces: usize,
  count: i32,
  sigma: f32,
  removed: f32,
): void {
  const reach = splat(Mathf.sqrt(3) * removed);
  for (let at = x; at < x + bytes; at += 16) {
    const stable = mul(v128.load(at), splat(1 / sigma));
    const middle = invert(stable, pieces, count);
    const below = sub(invert(sub(stable, reach), pieces, count), middle);
    const above = sub(invert(add(stable, reach), pieces, count), middle);
    v128.store(at, madd(splat(1.0 / 6), add(below, above), middle));
  }
}

// @inline
function invert(stable: v128, pieces: usize, count: i32): v128 {
  choosePieces(stable, pieces, 4, count);
  const step = sub(stable, v128.load(STABLE_LEVELS));
  const slope = madd(mul(v128.load(SLOPES), splat(0.25)), step, v128.load(SIGMAS));
  return madd(step, slope, v128.load(LEVELS));
}

/** Lays out each lane's piece: the last whose start, at `column`, is not above the lane's value. */
// @inline
function choosePieces(values: v128, pieces: usize, column: usize, count: i32): void {
  let passed = i32x4.splat(0);
  for (let at = pieces + 16 + column; at < pieces + (count << 4); at += 16) {
    passed = i32x4.sub(passed, f32x4.ge(values, v128.load32_splat(at)));
  }
  passed = i32x4.add(i32x4.shl(passed, 4), i32x4.splat(<i32>pieces));
  v128.store(CHOSEN, v128.load(i32x4.extract_lane(passed, 0)));
  v128.store(CHOSEN, v128.load(i32x4.extract_lane(passed, 1)), 16);
  v128.store(CHOSEN, v128.load(i32x4.extract_lane(passed, 2)), 32);
  v128.store(CHOSEN, v128.load(i32x4.extract_lane(passed, 3)), 48);
  transposeFour(CHOSEN, 16, LEVELS, 16);
}
