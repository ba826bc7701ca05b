import { combineRows } from './products';
import { add, splat, vectorBytes } from './simd';

/**
 * Writes the upper half of Σ z·zᵀ over `count` rows z of `size` floats, then Σ z, then the count.
 * Each row of the half starts at the vector that holds its diagonal.
 */
export function packMoments(out: usize, rows: usize, count: i32, size: i32): void {
  const stride = vectorBytes(size);
  for (let i = 0; i < size; i++) {
    const skipped = (<usize>(i & ~3)) << 2;
    combineRows(out, rows + (i << 2), stride, rows + skipped, stride, count, stride - skipped);
    out += stride - skipped;
  }
  for (let column: usize = 0; column < stride; column += 16) {
    let sum = splat(0);
    for (let row = 0; row < count; row++) sum = add(sum, v128.load(rows + row * stride + column));
    v128.store(out + column, sum);
  }
  store<f32>(out + stride, <f32>count);
}
