import { combineRows } from './products';
import { mul, nmadd, splat, sub } from './simd';

/** An atom with less than this of its energy outside the span of those chosen adds nothing. */
const LEAST_NORM: f32 = 1e-3;

/**
 * Takes one more atom into an orthogonal matching pursuit, and returns the best to take next, or
 * −1. Row i of `shadows` is every atom's product with the i-th of the chosen atoms made
 * orthonormal; `norms` is the energy of each atom outside their span, and `products` its product
 * with the residual. The best atom is the one that lowers the residual most, times its `favour`.
 */
export function takeAtom(
  atom: i32,
  taken: i32,
  gram: usize,
  shadows: usize,
  products: usize,
  norms: usize,
  favour: usize,
  bytes: usize,
): i32 {
  const own = (<usize>atom) << 2;
  const shadow = shadows + <usize>taken * bytes;
  const gramRow = gram + <usize>atom * bytes;
  combineRows(shadow, shadows + own, bytes, shadows, bytes, taken, bytes);
  const scale = splat(1 / Mathf.sqrt(load<f32>(norms + own)));
  const amount = mul(splat(load<f32>(products + own)), scale);
  const least = splat(LEAST_NORM);
  // Positive floats sort as their bits do. The low bits give way to the index.
  const indexMask = -1 >>> clz(<i32>(bytes >> 2));
  const mask = i32x4.splat(indexMask);
  const four = i32x4.splat(4);
  let indices = i32x4(0, 1, 2, 3);
  let best = i32x4.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    const along = mul(sub(v128.load(gramRow + i), v128.load(shadow + i)), scale);
    const product = nmadd(amount, along, v128.load(products + i));
    const norm = nmadd(along, along, v128.load(norms + i));
    v128.store(shadow + i, along);
    v128.store(products + i, product);
    v128.store(norms + i, norm);
    const gain = f32x4.div(mul(mul(product, product), v128.load(favour + i)), norm);
    const key = v128.or(v128.andnot(gain, mask), indices);
    best = i32x4.max_s(best, v128.and(key, f32x4.gt(norm, least)));
    indices = i32x4.add(indices, four);
  }
  best = i32x4.max_s(best, i32x4.shuffle(best, best, 2, 3, 0, 1));
  const key = max(i32x4.extract_lane(best, 0), i32x4.extract_lane(best, 1));
  return key > indexMask ? key & indexMask : -1;
}
