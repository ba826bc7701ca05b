import { combineRows } from './products';
import { mul, splat, sub, vectorBytes } from './simd';

/**
 * Factors a symmetric matrix as L·Lᵀ in place, and leaves Lᵀ there, or L⁻¹ if `invert`.
 * Returns false, with the matrix spoiled, unless it is positive definite. `scratch` is one row.
 *
 * Eliminating on [A | I] gives [Lᵀ | L⁻¹]. One is upper and the other lower triangular, so they
 * share the rows: entry (i, j) of Lᵀ is last needed at step j, just when that of L⁻¹ starts.
 */
export function cholesky(matrix: usize, size: i32, scratch: usize, invert: bool): bool {
  const stride = vectorBytes(size);
  const four = i32x4.splat(4);
  for (let j = 0; j < size; j++) {
    const row = matrix + <usize>j * stride;
    const diagonal = (<usize>j) << 2;
    combineRows(scratch, matrix + diagonal, stride, matrix, stride, j, stride);
    const pivot = load<f32>(row + diagonal) - load<f32>(scratch + diagonal);
    if (!(pivot > 1e-7 * load<f32>(row + diagonal))) return false;

    const scale = splat(1 / Mathf.sqrt(pivot));
    const here = i32x4.splat(j);
    let columns = i32x4(0, 1, 2, 3);
    for (let i: usize = 0; i < stride; i += 16) {
      const before = i32x4.lt_s(columns, here);
      let entries = sub(v128.andnot(v128.load(row + i), before), v128.load(scratch + i));
      if (invert) entries = v128.bitselect(splat(1), entries, i32x4.eq(columns, here));
      else entries = v128.andnot(entries, before);
      v128.store(row + i, mul(entries, scale));
      columns = i32x4.add(columns, four);
    }
    if (invert) {
      for (let at = matrix + diagonal; at < row; at += stride) store<f32>(at, 0);
    }
  }
  return true;
}
