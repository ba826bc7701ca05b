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
  let x = i32x4.add(i32x4.splat(left), i32x4(0, 1, 2, 3));
  for (let at: usize = 0; at < bytes; at += 16, x = i32x4.add(x, i32x4.splat(4))) {
    const value = v128.load(row + at);
    const across = f32x4.abs(sub(v128.load(row + at, 4), value));
    const down = f32x4.abs(sub(v128.load(below + at), value));
    // Each cell of 2×2 draws once from each quarter of 0…1, each of 4×4 from each sixteenth, and
    // each of 8×8 from each 64th. So few clumps show, and faint shapes still do.
    let bits = quarterAt(x, y, 0, false);
    bits = v128.or(i32x4.shl(bits, 2), quarterAt(x, y, 1, false));
    bits = v128.or(i32x4.shl(bits, 18), quarterAt(x, y, 2, true));
    const draw = add(mul(f32x4.convert_i32x4_s(bits), splat(1.0 / 4194304)), splat(phase));
    const whole = f32x4.floor(value);
    const isUp = f32x4.gt(sub(value, whole), sub(draw, f32x4.floor(draw)));
    const rounded = add(whole, v128.and(isUp, splat(1)));
    const isFlat = f32x4.lt(f32x4.pmax(across, down), splat(flat));
    v128.store(row + at, v128.bitselect(rounded, value, isFlat));
  }
}

/** Which quarter a place takes in its cell of that octave. The last is followed by 16 random bits. */
// @inline
function quarterAt(x: v128, y: i32, octave: i32, isLast: bool): v128 {
  const column = i32x4.shr_s(x, octave);
  const row = y >> octave;
  const crossed = v128.and(v128.xor(column, i32x4.splat(row)), i32x4.splat(1));
  const corner = v128.or(i32x4.shl(crossed, 1), i32x4.splat(row & 1));
  const seed = i32x4.splat((3 * (row >> 1) + octave + 1) * 0x3779b1);
  const hash = scramble(i32x4.add(seed, i32x4.shr_s(column, 1)));
  const quarter = v128.xor(corner, v128.and(hash, i32x4.splat(3)));
  return isLast ? v128.or(i32x4.shl(quarter, 16), i32x4.shr_u(hash, 16)) : quarter;
}

// @inline
function scramble(bits: v128): v128 {
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x85ebca6b));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}
