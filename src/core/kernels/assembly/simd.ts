// Short names for four-lane arithmetic. In every kernel, pointers and strides count bytes.

// @inline
export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

/** The float at `pointer`, in every lane. */
// @inline
export function spread(pointer: usize): v128 {
  return v128.load32_splat(pointer);
}

// @inline
export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** a·b + c: one instruction in the relaxed build. */
// @inline
export function madd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(a, b, c);
  return add(mul(a, b), c);
}

/** c − a·b. */
// @inline
export function nmadd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_nmadd(a, b, c);
  return sub(c, mul(a, b));
}

/** Adds a·b to the four floats at `pointer`. */
// @inline
export function accumulate(pointer: usize, a: v128, b: v128): void {
  v128.store(pointer, madd(a, b, v128.load(pointer)));
}

// @inline
export function total(lanes: v128): f32 {
  const pairs = add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(add(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

// @inline
export function integerTotal(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.add(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** The bytes in `count` floats, rounded up to whole vectors. */
// @inline
export function vectorBytes(count: i32): usize {
  return ((count + 3) & ~3) << 2;
}

// @inline
export function transposeFour(from: usize, fromStride: usize, to: usize, toStride: usize): void {
  const a = v128.load(from);
  const b = v128.load(from + fromStride);
  const c = v128.load(from + 2 * fromStride);
  const d = v128.load(from + 3 * fromStride);
  const lowAB = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const lowCD = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const highAB = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const highCD = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, f64x2.shuffle(lowAB, lowCD, 0, 2));
  v128.store(to + toStride, f64x2.shuffle(lowAB, lowCD, 1, 3));
  v128.store(to + 2 * toStride, f64x2.shuffle(highAB, highCD, 0, 2));
  v128.store(to + 3 * toStride, f64x2.shuffle(highAB, highCD, 1, 3));
}
