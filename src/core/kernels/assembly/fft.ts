// Complex squares are stored by rows, as four real parts, then their four imaginary parts.
// Columns are transformed four at a time in Stockham's order, which needs no bit reversal.
import { add, madd, mul, nmadd, splat, spread, sub, transposeFour } from './simd';

/**
 * Replaces a square by its DFT, transposed. `size` is a power of two, at least 4; `twiddles` holds
 * cos and −sin of 2πk/size in turn; `scratch` is as large as the square.
 */
export function fft(square: usize, scratch: usize, size: i32, twiddles: usize): void {
  const stride = (<usize>size) << 3;
  transformColumns(square, scratch, square, size, twiddles);
  for (let row: usize = 0; row < <usize>size; row += 4) {
    for (let column: usize = 0; column < <usize>size; column += 4) {
      const from = square + row * stride + (column << 3);
      const to = scratch + column * stride + (row << 3);
      transposeFour(from, stride, to, stride);
      transposeFour(from + 16, stride, to + 16, stride);
    }
  }
  transformColumns(scratch, square, square, size, twiddles);
}

/** Passes go to and fro between `from` and `other`. The last may write to either. */
function transformColumns(from: usize, other: usize, out: usize, size: i32, twiddles: usize): void {
  const bytes = (<usize>(size * size)) << 3;
  let length = size;
  for (; length > 8; length >>= 2) {
    splitInFour(from, other, bytes, length, twiddles, size / length);
    const written = other;
    other = from;
    from = written;
  }
  if (length == 8) finishEights(from, out, bytes >> 3);
  else finishFours(from, out, bytes >> 2);
}

/** Turns each transform of `length` into four of a quarter the length. */
function splitInFour(
  from: usize,
  to: usize,
  bytes: usize,
  length: i32,
  twiddles: usize,
  twiddleStep: i32,
): void {
  const quarter = bytes >> 2;
  const run = bytes / <usize>length;
  for (let k = 0; k < length >> 2; k++, to += 3 * run) {
    const turn = (<usize>(k * twiddleStep)) << 3;
    for (const end = from + run; from < end; from += 32, to += 32) {
      const aRe = v128.load(from),
        aIm = v128.load(from, 16);
      const cRe = v128.load(from + 2 * quarter),
        cIm = v128.load(from + 2 * quarter, 16);
      const evenRe = add(aRe, cRe),
        evenIm = add(aIm, cIm);
      const oddRe = sub(aRe, cRe),
        oddIm = sub(aIm, cIm);
      const bRe = v128.load(from + quarter),
        bIm = v128.load(from + quarter, 16);
      const dRe = v128.load(from + 3 * quarter),
        dIm = v128.load(from + 3 * quarter, 16);
      const sumRe = add(bRe, dRe),
        sumIm = add(bIm, dIm);
      const gapRe = sub(bRe, dRe),
        gapIm = sub(bIm, dIm);
      put(to, add(evenRe, sumRe), add(evenIm, sumIm));
      putTurned(to + 2 * run, sub(evenRe, sumRe), sub(evenIm, sumIm), twiddles + 2 * turn);
      putTurned(to + run, add(oddRe, gapIm), sub(oddIm, gapRe), twiddles + turn);
      putTurned(to + 3 * run, sub(oddRe, gapIm), add(oddIm, gapRe), twiddles + 3 * turn);
    }
  }
}

function finishFours(from: usize, to: usize, step: usize): void {
  for (const end = from + step; from < end; from += 32, to += 32) {
    // prettier-ignore
    putFour(to, step,
      v128.load(from), v128.load(from, 16),
      v128.load(from + step), v128.load(from + step, 16),
      v128.load(from + 2 * step), v128.load(from + 2 * step, 16),
      v128.load(from + 3 * step), v128.load(from + 3 * step, 16));
  }
}

function finishEights(from: usize, to: usize, step: usize): void {
  const root = splat(Mathf.SQRT1_2);
  const half = 4 * step;
  for (const end = from + step; from < end; from += 32, to += 32) {
    const b = from + step,
      c = b + step,
      d = c + step;
    const aRe = v128.load(from),
      aIm = v128.load(from, 16);
    const eRe = v128.load(from + half),
      eIm = v128.load(from + half, 16);
    const bRe = v128.load(b),
      bIm = v128.load(b, 16);
    const fRe = v128.load(b + half),
      fIm = v128.load(b + half, 16);
    const cRe = v128.load(c),
      cIm = v128.load(c, 16);
    const gRe = v128.load(c + half),
      gIm = v128.load(c + half, 16);
    const dRe = v128.load(d),
      dIm = v128.load(d, 16);
    const hRe = v128.load(d + half),
      hIm = v128.load(d + half, 16);
    // prettier-ignore
    putFour(to, 2 * step,
      add(aRe, eRe), add(aIm, eIm), add(bRe, fRe), add(bIm, fIm),
      add(cRe, gRe), add(cIm, gIm), add(dRe, hRe), add(dIm, hIm));
    // The differences turn by 0, −45°, −90° and −135°.
    const secondRe = mul(root, sub(bRe, fRe)),
      secondIm = mul(root, sub(bIm, fIm));
    const fourthRe = mul(root, sub(hRe, dRe)),
      fourthIm = mul(root, sub(hIm, dIm));
    // prettier-ignore
    putFour(to + step, 2 * step,
      sub(aRe, eRe), sub(aIm, eIm), add(secondRe, secondIm), sub(secondIm, secondRe),
      sub(cIm, gIm), sub(gRe, cRe), sub(fourthRe, fourthIm), add(fourthRe, fourthIm));
  }
}

/** Stores the DFT of (a, b, c, d). */
// prettier-ignore
// @inline
function putFour(to: usize, step: usize,
  aRe: v128, aIm: v128, bRe: v128, bIm: v128, cRe: v128, cIm: v128, dRe: v128, dIm: v128): void {
  const evenRe = add(aRe, cRe), evenIm = add(aIm, cIm), sumRe = add(bRe, dRe), sumIm = add(bIm, dIm);
  put(to, add(evenRe, sumRe), add(evenIm, sumIm));
  put(to + 2 * step, sub(evenRe, sumRe), sub(evenIm, sumIm));
  const oddRe = sub(aRe, cRe), oddIm = sub(aIm, cIm), gapRe = sub(bRe, dRe), gapIm = sub(bIm, dIm);
  put(to + step, add(oddRe, gapIm), sub(oddIm, gapRe));
  put(to + 3 * step, sub(oddRe, gapIm), add(oddIm, gapRe));
}

// @inline
function put(to: usize, re: v128, im: v128): void {
  v128.store(to, re);
  v128.store(to, im, 16);
}

// @inline
function putTurned(to: usize, re: v128, im: v128, twiddle: usize): void {
  const cosine = spread(twiddle);
  const sine = spread(twiddle + 4);
  put(to, nmadd(im, sine, mul(re, cosine)), madd(re, sine, mul(im, cosine)));
}
