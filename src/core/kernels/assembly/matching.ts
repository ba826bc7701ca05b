// A patch's position is the distance in bytes of its corner from the start of its raster.
import { integerTotal, madd, splat, spread, sub } from './simd';

/**
 * Lists the positions in a window, in blocks of 8×4, each with a distance of 0, or infinity where
 * a block overhangs. Returns the bytes written to each list.
 */
export function listWindow(
  positions: usize,
  distances: usize,
  corner: i32,
  stride: i32,
  columns: i32,
  rows: i32,
): usize {
  const infinity = splat(Infinity);
  let at: usize = 0;
  for (let top = 0; top < rows; top += 4) {
    for (let left = 0; left < columns; left += 8) {
      const near = i32x4.add(i32x4.splat(left), i32x4(0, 1, 2, 3));
      const far = i32x4.add(near, i32x4.splat(4));
      for (let y = top; y < top + 4; y++, at += 32) {
        const start = i32x4.splat(corner + y * stride);
        const limit = i32x4.splat(y < rows ? columns : 0);
        v128.store(positions + at, i32x4.add(start, i32x4.shl(near, 2)));
        v128.store(positions + at, i32x4.add(start, i32x4.shl(far, 2)), 16);
        v128.store(distances + at, v128.and(infinity, i32x4.ge_s(near, limit)));
        v128.store(distances + at, v128.and(infinity, i32x4.ge_s(far, limit)), 16);
      }
    }
  }
  return at;
}

/**
 * Adds to each listed distance the squared difference of its patch from the reference's.
 * If `skip` is 1, only every other pixel counts, as on a chessboard.
 */
export function addDistances(
  positions: usize,
  distances: usize,
  bytes: usize,
  raster: usize,
  stride: usize,
  reference: usize,
  patch: i32,
  skip: i32,
): void {
  const step = (<usize>(skip + 1)) << 2;
  const patchBytes = (<usize>patch) << 2;
  for (let block: usize = 0; block < bytes; block += 128) {
    const out = distances + block;
    // prettier-ignore
    let near0 = v128.load(out), far0 = v128.load(out, 16),
      near1 = v128.load(out, 32), far1 = v128.load(out, 48),
      near2 = v128.load(out, 64), far2 = v128.load(out, 80),
      near3 = v128.load(out, 96), far3 = v128.load(out, 112);
    const toReference = reference - load<u32>(positions + block);
    let row = raster + load<u32>(positions + block);
    for (let y = 0; y < patch; y++, row += stride) {
      let at = row + ((y & skip) << 2);
      do {
        const sample = spread(at + toReference);
        near0 = addSquare(near0, v128.load(at), sample);
        far0 = addSquare(far0, v128.load(at, 16), sample);
        near1 = addSquare(near1, v128.load(at + stride), sample);
        far1 = addSquare(far1, v128.load(at + stride, 16), sample);
        near2 = addSquare(near2, v128.load(at + 2 * stride), sample);
        far2 = addSquare(far2, v128.load(at + 2 * stride, 16), sample);
        near3 = addSquare(near3, v128.load(at + 3 * stride), sample);
        far3 = addSquare(far3, v128.load(at + 3 * stride, 16), sample);
        at += step;
      } while (at < row + patchBytes);
    }
    v128.store(out, near0);
    v128.store(out, far0, 16);
    v128.store(out, near1, 32);
    v128.store(out, far1, 48);
    v128.store(out, near2, 64);
    v128.store(out, far2, 80);
    v128.store(out, near3, 96);
    v128.store(out, far3, 112);
  }
}

// @inline
function addSquare(sum: v128, a: v128, b: v128): v128 {
  const difference = sub(b, a);
  return madd(difference, difference, sum);
}

const INFINITE_KEY = 0x7f800000;

/**
 * Writes the positions of the `count` least distances, nearest first. The reference comes before
 * its equals, and fills up if there are too few. `keys` is scratch, a vector longer than the lists.
 */
export function selectNearest(
  out: usize,
  count: i32,
  positions: usize,
  distances: usize,
  bytes: usize,
  reference: i32,
  keys: usize,
): void {
  // Positive floats sort as their bits do. The low bits give way to the index, so no two tie.
  const indexMask = -1 >>> clz(<i32>(bytes >> 2));
  const mask = i32x4.splat(indexMask);
  const own = i32x4.splat(reference);
  let indices = i32x4(0, 1, 2, 3);
  let least = i32x4.splat(INFINITE_KEY);
  for (let i: usize = 0; i < bytes; i += 16) {
    const rounded = v128.andnot(v128.load(distances + i), mask);
    const isReference = i32x4.eq(v128.load(positions + i), own);
    const isOwn = v128.andnot(isReference, i32x4.ge_s(rounded, i32x4.splat(INFINITE_KEY)));
    const key = v128.or(
      v128.andnot(i32x4.add(rounded, i32x4.splat(indexMask + 1)), isOwn),
      indices,
    );
    v128.store(keys + i, key);
    least = i32x4.min_u(least, v128.or(key, isOwn));
    indices = i32x4.add(indices, i32x4.splat(4));
  }

  const kept = keepBelow(keys, bytes, findLimit(keys, bytes, count, leastLane(least)));
  const keptBytes = (<usize>kept) << 2;
  v128.store(keys + keptBytes, i32x4.splat(i32.MAX_VALUE));
  for (let i: usize = 0; i < keptBytes; i += 4) {
    const key = load<i32>(keys + i);
    const rank = countBelow(keys, keptBytes, key);
    if (rank < count)
      store<i32>(out + (rank << 2), load<i32>(positions + ((key & indexMask) << 2)));
  }
  for (let rank = kept; rank < count; rank++) store<i32>(out + (rank << 2), reference);
}

/** The position of the least distance. */
export function nearest(positions: usize, distances: usize, bytes: usize): i32 {
  let least = i32x4.splat(INFINITE_KEY);
  for (let i: usize = 0; i < bytes; i += 16) least = i32x4.min_u(least, v128.load(distances + i));
  const wanted = leastLane(least);
  let at: usize = 0;
  while (at + 4 < bytes && load<i32>(distances + at) != wanted) at += 4;
  return load<i32>(positions + at);
}

// @inline
function leastLane(lanes: v128): i32 {
  const pairs = i32x4.min_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_u(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** A key with `count` or a few more below it, by bisection: counting has no branch to mispredict. */
function findLimit(keys: usize, bytes: usize, count: i32, least: i32): i32 {
  let low = least;
  let high = INFINITE_KEY;
  // The limit is seldom over four times the least distance, so the first tries stay near it.
  let reach = 1 << 23;
  while (high - low > 1) {
    const middle = low + min(reach, (high - low) >> 1);
    const below = countBelow(keys, bytes, middle);
    if (below < count) {
      low = middle;
      reach = min(reach, 1 << 29) << 1;
    } else {
      high = middle;
      if (below <= count + (count >> 2) + 2) break;
    }
  }
  return high;
}

// @inline
function countBelow(keys: usize, bytes: usize, limit: i32): i32 {
  const limits = i32x4.splat(limit);
  let counts = i32x4.splat(0);
  for (const end = keys + bytes; keys < end; keys += 16) {
    counts = i32x4.sub(counts, i32x4.gt_s(limits, v128.load(keys)));
  }
  return integerTotal(counts);
}

/** Moves the keys below `limit` to the front, and returns how many they are. */
function keepBelow(keys: usize, bytes: usize, limit: i32): i32 {
  const limits = i32x4.splat(limit);
  let to = keys;
  for (let from = keys; from < keys + bytes; from += 16) {
    const four = v128.load(from);
    const below = i32x4.bitmask(i32x4.gt_s(limits, four));
    v128.store(to, i8x16.swizzle(four, v128.load(PACKINGS + (below << 4))));
    to += popcnt(below) << 2;
  }
  return <i32>((to - keys) >> 2);
}

/** For each set of lanes, the shuffle that packs them at the front of a vector. */
const PACKINGS = memory.data(256, 16);
for (let lanes = 0; lanes < 16; lanes++) {
  let to = PACKINGS + (lanes << 4);
  for (let lane = 0; lane < 4; lane++) {
    if (!(lanes & (1 << lane))) continue;
    store<u32>(to, 0x03020100 + 0x04040404 * lane);
    to += 4;
  }
}
