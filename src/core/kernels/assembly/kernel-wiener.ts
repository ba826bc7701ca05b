// The steps of the kernel Wiener filter on one square block. Spectra are laid out as in fft.ts.
import { accumulate, add, madd, mul, nmadd, splat, sub, total } from './simd';

/** out = max(exponents − sharpness·(block − level)², −20). Lower would only breed denormals. */
export function narrowKernel(
  out: usize,
  exponents: usize,
  block: usize,
  stride: usize,
  size: i32,
  level: f32,
  sharpness: f32,
): void {
  const lineBytes = (<usize>size) << 2;
  const levels = splat(level);
  const factor = splat(sharpness);
  const floor = splat(-20);
  for (let y = 0; y < size; y++, block += stride) {
    for (let at = block; at < block + lineBytes; at += 16, out += 16, exponents += 16) {
      const difference = sub(v128.load(at), levels);
      const exponent = nmadd(mul(factor, difference), difference, v128.load(exponents));
      v128.store(out, f32x4.pmax(exponent, floor));
    }
  }
}

/** Packs k·(R − r̄) + i·k·(Y − ȳ), so that one transform serves both. Returns ȳ. */
export function modulate(
  out: usize,
  kernel: usize,
  reference: usize,
  noisy: usize,
  stride: usize,
  size: i32,
): f32 {
  const lineBytes = (<usize>size) << 2;
  const end = <usize>size * stride;
  let weight = splat(0);
  let referenceSum = splat(0);
  let noisySum = splat(0);
  for (let line: usize = 0, k = kernel; line < end; line += stride) {
    for (let at = line; at < line + lineBytes; at += 16, k += 16) {
      const share = v128.load(k);
      weight = add(weight, share);
      referenceSum = madd(share, v128.load(reference + at), referenceSum);
      noisySum = madd(share, v128.load(noisy + at), noisySum);
    }
  }
  const referenceMean = splat(total(referenceSum) / total(weight));
  const mean = total(noisySum) / total(weight);
  const noisyMean = splat(mean);
  for (let line: usize = 0, k = kernel; line < end; line += stride) {
    for (let at = line; at < line + lineBytes; at += 16, k += 16, out += 32) {
      const share = v128.load(k);
      v128.store(out, mul(share, sub(v128.load(reference + at), referenceMean)));
      v128.store(out, mul(share, sub(v128.load(noisy + at), noisyMean)), 16);
    }
  }
  return mean;
}

/**
 * From the spectrum Z = A + i·B of a packed pair, writes conj(H·B)/size², where
 * H = |A|²/(|A|² + noise). Its forward transform is then the filtered block.
 */
export function shrinkSpectrum(out: usize, spectrum: usize, size: i32, noise: f32): void {
  const stride = (<usize>size) << 3;
  // Z(f) ± conj(Z(−f)) are twice A and i·B.
  const noises = splat(4 * noise);
  const scale = splat(0.5 / <f32>(size * size));
  for (let y = 0; y < size; y++) {
    const row = spectrum + <usize>y * stride;
    const oppositeRow = spectrum + <usize>(-y & (size - 1)) * stride;
    let previousRe = v128.load(oppositeRow);
    let previousIm = v128.load(oppositeRow, 16);
    let opposite = oppositeRow + stride - 32;
    for (let at = row; at < row + stride; at += 32, opposite -= 32, out += 32) {
      const nextRe = v128.load(opposite);
      const nextIm = v128.load(opposite, 16);
      const oppositeRe = mirrored(previousRe, nextRe);
      const oppositeIm = mirrored(previousIm, nextIm);
      previousRe = nextRe;
      previousIm = nextIm;
      const re = v128.load(at);
      const im = v128.load(at, 16);
      const aRe = add(re, oppositeRe);
      const aIm = sub(im, oppositeIm);
      const power = madd(aRe, aRe, mul(aIm, aIm));
      const gain = f32x4.div(mul(power, scale), add(power, noises));
      v128.store(out, mul(gain, add(im, oppositeIm)));
      v128.store(out, mul(gain, sub(re, oppositeRe)), 16);
    }
  }
}

/** Lane 0 of `first`, then lanes 3, 2 and 1 of `rest`. */
// @inline
function mirrored(first: v128, rest: v128): v128 {
  const joined = f32x4.shuffle(first, rest, 0, 5, 6, 7);
  return f32x4.shuffle(joined, joined, 0, 3, 2, 1);
}

/** Adds k·(filtered + k·mean) to `sums`, and k² to `weightSums` unless it is 0. */
export function addBlock(
  sums: usize,
  weightSums: usize,
  stride: usize,
  filtered: usize,
  kernel: usize,
  size: i32,
  mean: f32,
): void {
  const lineBytes = (<usize>size) << 2;
  const means = splat(mean);
  for (let line: usize = 0; line < <usize>size * stride; line += stride) {
    for (let at = line; at < line + lineBytes; at += 16, kernel += 16, filtered += 32) {
      const share = v128.load(kernel);
      accumulate(sums + at, share, madd(share, means, v128.load(filtered)));
      if (weightSums) accumulate(weightSums + at, share, share);
    }
  }
}
