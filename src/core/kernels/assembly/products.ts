// Matrices are stored by rows, and padded with zeros to multiples of four both ways.
import { madd, splat, spread, transposeFour, vectorBytes } from './simd';

/**
 * out = A·B, where A(i, k) is at `a + i·aRowStep + k·aInnerStep`, so A may be read transposed.
 * If the result is known to be `symmetric`, half of it is computed and then mirrored.
 */
export function multiply(
  out: usize,
  a: usize,
  aRowStep: usize,
  aInnerStep: usize,
  b: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  symmetric: bool,
): void {
  const stride = vectorBytes(columns);
  const bBytes = <usize>inner * stride;
  for (let row = 0; row < rows; row += 4) {
    const aRows = a + <usize>row * aRowStep;
    const outRows = out + <usize>row * stride;
    let column: usize = symmetric ? row << 2 : 0;
    for (; column + 32 <= stride; column += 32) {
      multiplyBlock(
        outRows + column,
        aRows,
        aRowStep,
        aInnerStep,
        b + column,
        bBytes,
        stride,
        true,
      );
    }
    if (column < stride) {
      multiplyBlock(
        outRows + column,
        aRows,
        aRowStep,
        aInnerStep,
        b + column,
        bBytes,
        stride,
        false,
      );
    }
  }
  if (symmetric) mirrorUpperHalf(out, stride);
}

/** Four rows by eight columns (four unless `wide`): as many sums as fit in the registers. */
// @inline
function multiplyBlock(
  out: usize,
  a: usize,
  aRowStep: usize,
  aInnerStep: usize,
  b: usize,
  bBytes: usize,
  stride: usize,
  wide: bool,
): void {
  const zero = splat(0);
  // prettier-ignore
  let left0 = zero, left1 = zero, left2 = zero, left3 = zero,
    right0 = zero, right1 = zero, right2 = zero, right3 = zero;
  const end = b + bBytes;
  do {
    const left = v128.load(b);
    const right = wide ? v128.load(b, 16) : zero;
    let factor = spread(a);
    left0 = madd(factor, left, left0);
    if (wide) right0 = madd(factor, right, right0);
    factor = spread(a + aRowStep);
    left1 = madd(factor, left, left1);
    if (wide) right1 = madd(factor, right, right1);
    factor = spread(a + 2 * aRowStep);
    left2 = madd(factor, left, left2);
    if (wide) right2 = madd(factor, right, right2);
    factor = spread(a + 3 * aRowStep);
    left3 = madd(factor, left, left3);
    if (wide) right3 = madd(factor, right, right3);
    a += aInnerStep;
    b += stride;
  } while (b < end);
  storePair(out, left0, right0, wide);
  storePair(out + stride, left1, right1, wide);
  storePair(out + 2 * stride, left2, right2, wide);
  storePair(out + 3 * stride, left3, right3, wide);
}

// @inline
function storePair(out: usize, left: v128, right: v128, wide: bool): void {
  v128.store(out, left);
  if (wide) v128.store(out, right, 16);
}

function mirrorUpperHalf(matrix: usize, stride: usize): void {
  for (let row: usize = 0; row << 2 < stride; row += 4) {
    for (let column = row + 4; column << 2 < stride; column += 4) {
      const above = matrix + row * stride + (column << 2);
      transposeFour(above, stride, matrix + column * stride + (row << 2), stride);
    }
  }
}

export function transpose(out: usize, matrix: usize, rows: i32, columns: i32): void {
  const stride = vectorBytes(columns);
  const outStride = vectorBytes(rows);
  for (let row: usize = 0; row < <usize>rows; row += 4) {
    for (let column: usize = 0; column < <usize>columns; column += 4) {
      const from = matrix + row * stride + (column << 2);
      transposeFour(from, stride, out + column * outStride + (row << 2), outStride);
    }
  }
}

/** out = Σ factor(i)·row(i) over `count` rows of `bytes`; the factors are `factorStep` apart. */
export function combineRows(
  out: usize,
  factors: usize,
  factorStep: usize,
  rows: usize,
  stride: usize,
  count: i32,
  bytes: usize,
): void {
  const zero = splat(0);
  const end = factors + <usize>count * factorStep;
  let column: usize = 0;
  for (; column + 64 <= bytes; column += 64) {
    // prettier-ignore
    let sum0 = zero, sum1 = zero, sum2 = zero, sum3 = zero;
    for (let at = factors, row = rows + column; at < end; at += factorStep, row += stride) {
      const factor = spread(at);
      sum0 = madd(factor, v128.load(row), sum0);
      sum1 = madd(factor, v128.load(row, 16), sum1);
      sum2 = madd(factor, v128.load(row, 32), sum2);
      sum3 = madd(factor, v128.load(row, 48), sum3);
    }
    storePair(out + column, sum0, sum1, true);
    storePair(out + column + 32, sum2, sum3, true);
  }
  for (; column < bytes; column += 16) {
    let sum = zero;
    for (let at = factors, row = rows + column; at < end; at += factorStep, row += stride) {
      sum = madd(spread(at), v128.load(row), sum);
    }
    v128.store(out + column, sum);
  }
}

/** Adds `value` to the diagonal, and returns the trace as it was. */
export function addToDiagonal(matrix: usize, size: i32, value: f32): f32 {
  const step = vectorBytes(size) + 4;
  let trace: f32 = 0;
  for (let i = 0; i < size; i++, matrix += step) {
    trace += load<f32>(matrix);
    store<f32>(matrix, load<f32>(matrix) + value);
  }
  return trace;
}
