// Householder reduction, then QL with implicit shifts (Golub and Van Loan, section 8.3).
import { dot, mix } from './elementwise';
import { combineRows } from './products';
import { madd, mul, nmadd, splat, spread, total, vectorBytes } from './simd';

const MOST_SWEEPS = 50;

/**
 * The eigenvalues of a symmetric matrix, largest first, and their unit vectors as rows.
 * The matrix is spoiled. `scratch` is five rows. If `vectors` is 0, only values are found.
 */
export function eigen(
  matrix: usize,
  size: i32,
  values: usize,
  vectors: usize,
  scratch: usize,
): void {
  const stride = vectorBytes(size);
  const diagonal = scratch + stride;
  const beside = scratch + 3 * stride;
  const unit = scaleToUnit(matrix, <usize>size * stride);
  tridiagonalise(matrix, size, diagonal, beside, scratch);
  if (vectors) multiplyReflections(matrix, size, vectors);
  diagonalise(diagonal, beside, size, vectors);
  for (let i = 0; i < size; i++) store<f32>(values + (i << 2), <f32>(unit * get(diagonal, i)));
  sortDescending(values, vectors, size, scratch);
}

/** Divides by about the largest magnitude, and returns it. Squares of entries then fit in a float. */
function scaleToUnit(matrix: usize, bytes: usize): f32 {
  let largest = splat(1e-37);
  for (let i: usize = 0; i < bytes; i += 16) {
    largest = f32x4.pmax(largest, f32x4.abs(v128.load(matrix + i)));
  }
  const unit = total(largest);
  mix(matrix, 1 / unit, matrix, 0, matrix, bytes);
  return unit;
}

// @inline
function get(doubles: usize, index: i32): f64 {
  return load<f64>(doubles + (index << 3));
}

// @inline
function set(doubles: usize, index: i32, value: f64): void {
  store<f64>(doubles + (index << 3), value);
}

/** Leaves in row k the vector v of the k-th reflection, I − v·vᵀ. */
function tridiagonalise(matrix: usize, size: i32, diagonal: usize, beside: usize, w: usize): void {
  const stride = vectorBytes(size);
  for (let k = 0; k < size; k++) {
    const v = matrix + <usize>k * stride;
    const next = (<usize>(k + 1)) << 2;
    const start = next & ~15;
    const bytes = stride - start;
    set(diagonal, k, load<f32>(v + next - 4));
    for (let i = start; i < next; i += 4) store<f32>(v + i, 0);

    const length = Mathf.sqrt(dot(v + start, v + start, bytes));
    if (length < 1e-12) {
      set(beside, k, 0);
      memory.fill(v + start, 0, bytes);
      continue;
    }
    const first = load<f32>(v + next);
    const reflected = -copysign(length, first);
    set(beside, k, reflected);
    store<f32>(v + next, first - reflected);
    mix(v + start, 1 / Mathf.sqrt(length * (length + abs(first))), v + start, 0, v + start, bytes);

    // A ← A − v·wᵀ − w·vᵀ, with w = A·v − ½(vᵀ·A·v)·v.
    combineRows(w + start, v + next, 4, v + stride + start, stride, size - k - 1, bytes);
    mix(w + start, 1, w + start, -0.5 * dot(v + start, w + start, bytes), v + start, bytes);
    for (let i = start; i < next; i += 4) store<f32>(w + i, 0);
    for (let i = k + 1; i < size; i++) {
      const row = matrix + <usize>i * stride;
      const vi = spread(v + (i << 2));
      const wi = spread(w + (i << 2));
      for (let j = start; j < stride; j += 16) {
        const entries = nmadd(vi, v128.load(w + j), v128.load(row + j));
        v128.store(row + j, nmadd(wi, v128.load(v + j), entries));
      }
    }
  }
}

/** Last first, since then each reflection touches only a corner of the product. */
function multiplyReflections(reflections: usize, size: i32, out: usize): void {
  const stride = vectorBytes(size);
  memory.fill(out, 0, <usize>size * stride);
  for (let i = 0; i < size; i++) store<f32>(out + <usize>i * (stride + 4), 1);
  for (let k = size - 2; k >= 0; k--) {
    const start = ((<usize>(k + 1)) << 2) & ~15;
    const v = reflections + <usize>k * stride + start;
    const bytes = stride - start;
    for (let i = k + 1; i < size; i++) {
      const row = out + <usize>i * stride + start;
      const along = splat(dot(row, v, bytes));
      for (let j: usize = 0; j < bytes; j += 16) {
        v128.store(row + j, nmadd(along, v128.load(v + j), v128.load(row + j)));
      }
    }
  }
}

function diagonalise(diagonal: usize, beside: usize, size: i32, vectors: usize): void {
  let norm: f64 = 0;
  for (let i = 0; i < size; i++) norm = max(norm, abs(get(diagonal, i)) + abs(get(beside, i)));
  // The reduction has already rounded at this level.
  const negligible = 3e-8 * norm;
  for (let top = 0; top < size; top++) {
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      let bottom = top;
      while (bottom < size - 1 && abs(get(beside, bottom)) > negligible) bottom++;
      if (bottom == top) break;
      sweep(diagonal, beside, top, bottom, vectors, vectorBytes(size));
    }
  }
}

/** Chases the bulge of Wilkinson's shift from the bottom of an unreduced block to its top. */
function sweep(d: usize, e: usize, top: i32, bottom: i32, vectors: usize, stride: usize): void {
  const gap = (get(d, top + 1) - get(d, top)) / (2 * get(e, top));
  const shift = get(d, top) - get(e, top) / (gap + copysign(Math.sqrt(gap * gap + 1), gap));
  let lead = get(d, bottom) - shift;
  let sine: f64 = 1;
  let cosine: f64 = 1;
  let moved: f64 = 0;
  for (let i = bottom - 1; i >= top; i--) {
    const bulge = sine * get(e, i);
    const coupling = cosine * get(e, i);
    const radius = Math.sqrt(bulge * bulge + lead * lead);
    set(e, i + 1, radius);
    sine = radius > 0 ? bulge / radius : 0;
    cosine = radius > 0 ? lead / radius : 1;
    const lower = get(d, i + 1) - moved;
    const turned = (get(d, i) - lower) * sine + 2 * cosine * coupling;
    moved = sine * turned;
    set(d, i + 1, lower + moved);
    lead = cosine * turned - coupling;
    if (vectors) rotateRows(vectors + <usize>i * stride, stride, <f32>cosine, <f32>sine);
  }
  set(d, top, get(d, top) - moved);
  set(e, top, lead);
  set(e, bottom, 0);
}

// @inline
function rotateRows(row: usize, stride: usize, cosine: f32, sine: f32): void {
  const c = splat(cosine);
  const s = splat(sine);
  for (const end = row + stride; row < end; row += 16) {
    const upper = v128.load(row);
    const lower = v128.load(row + stride);
    v128.store(row, nmadd(s, lower, mul(c, upper)));
    v128.store(row + stride, madd(s, upper, mul(c, lower)));
  }
}

function sortDescending(values: usize, vectors: usize, size: i32, spare: usize): void {
  const stride = vectorBytes(size);
  for (let i = 0; i < size - 1; i++) {
    const first = load<f32>(values + (i << 2));
    let largest = first;
    let place = i;
    for (let j = i + 1; j < size; j++) {
      const value = load<f32>(values + (j << 2));
      place = select(j, place, value > largest);
      largest = select(value, largest, value > largest);
    }
    if (place == i) continue;
    store<f32>(values + (i << 2), largest);
    store<f32>(values + (place << 2), first);
    if (!vectors) continue;
    memory.copy(spare, vectors + <usize>i * stride, stride);
    memory.copy(vectors + <usize>i * stride, vectors + <usize>place * stride, stride);
    memory.copy(vectors + <usize>place * stride, spare, stride);
  }
}
