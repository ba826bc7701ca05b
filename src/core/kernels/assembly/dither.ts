import { add, mul, splat, sub } from './simd';

/**
 * Rounds a row that starts at (`left`, `y`) in the image up or down at random, wherever it differs
 * by less than `flat` from the next sample and from the row `below`. `phase` shifts every draw.
 */
export function ditherRow(
  row: usize,
  below: usize,
  width: i32,
  left: i32,
  y: i32,
  phase: f32,
  flat: f32,
): void {
  const bytes = <usize>(width << 2);
  store<f32>(row + bytes, load<f32>(row + bytes - 4));
  const seed = scramble(i32x4.splat((y >> 1) + 1));
  let x = i32x4.add(i32x4.splat(left), i32x4(0, 1, 2, 3));
  const crossed = v128.and(v128.xor(x, i32x4.splat(y)), i32x4.splat(1));
  const corner = v128.or(i32x4.shl(crossed, 1), i32x4.splat(y & 1));
  for (let at: usize = 0; at < bytes; at += 16, x = i32x4.add(x, i32x4.splat(4))) {
    const value = v128.load(row + at);
    const across = f32x4.abs(sub(v128.load(row + at, 4), value));
    const down = f32x4.abs(sub(v128.load(below + at), value));
    // Each cell of 2×2 draws once from each quarter of 0…1, so that few clumps show.
    const hash = scramble(i32x4.add(seed, i32x4.shr_s(x, 1)));
    const quarter = v128.xor(corner, v128.and(hash, i32x4.splat(3)));
    const bits = v128.or(i32x4.shl(quarter, 20), i32x4.shr_u(hash, 12));
    const draw = add(mul(f32x4.convert_i32x4_s(bits), splat(1.0 / 4194304)), splat(phase));
    const whole = f32x4.floor(value);
    const isUp = f32x4.gt(sub(value, whole), sub(draw, f32x4.floor(draw)));
    const rounded = add(whole, v128.and(isUp, splat(1)));
    const isFlat = f32x4.lt(f32x4.pmax(across, down), splat(flat));
    v128.store(row + at, v128.bitselect(rounded, value, isFlat));
  }
}

// @inline
function scramble(bits: v128): v128 {
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x85ebca6b));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}
