import type { Planes } from '../../image/planes.ts';
import { cosineBasis } from '../../image/colour.ts';
import { clamp, indices, sum } from '../../image/statistics.ts';

export const SIDE = 8;
export const AREA = SIDE * SIDE;
const BASIS = Float64Array.from(indices(AREA), (at) => cosineBasis(at >> 3, at & 7, SIDE));

/** Where each ring of DCT frequencies ends. The last two hold the finest detail. */
const RING_EDGES = [2, 3, 4.3, 6, 7.7, Infinity];
export const RING_COUNT = RING_EDGES.length;

/**
 * Each ring is split like a chessboard into two parts, whose noise is independent. Two more parts
 * hold the coarse and fine frequencies along the axes. Gradients, stripes and most edges lie
 * there, so they tell which blocks are flat, and are never taken for noise.
 */
const PART_COUNT = 2 * RING_COUNT + 2;
export const RADIUS = indices(AREA).map((at) => Math.hypot(at >> 3, at & 7));
const PART = Uint8Array.from(RADIUS, (radius, at) => {
  const [u, v] = [at >> 3, at & 7];
  if (u === 0 || v === 0) return 2 * RING_COUNT + Number(radius > 2);
  return 2 * ringOf(radius) + ((u + v) % 2);
});
export const PART_RADII = indices(PART_COUNT).map((part) =>
  RADIUS.filter((radius, at) => radius > 0 && PART[at] === part),
);

/** The share of all frequencies that lies in each ring, or on the axes beside it. */
export const RING_SHARES = indices(RING_COUNT).map(
  (ring) => RADIUS.filter((radius) => ringOf(radius) === ring).length / AREA,
);

function ringOf(radius: number): number {
  return RING_EDGES.findIndex((edge) => radius < edge);
}

/** One channel of many 8×8 blocks. */
export interface Blocks {
  readonly means: Float64Array;
  /** For each part, the sum of each block's squared DCT coefficients in it. */
  readonly energies: readonly Float64Array[];
}

export interface Place {
  readonly crop: Planes;
  /** The index of the block's first sample. */
  readonly start: number;
}

/** Places for about `count` blocks, none of which holds a NaN. */
export function placeBlocks(crops: readonly Planes[], count: number): Place[] {
  const area = sum(crops.map(({ width, height }) => width * height));
  const step = 2 * clamp(Math.round(Math.sqrt(area / count) / 2), 1, SIDE / 2);
  const places: Place[] = [];
  for (const crop of crops) {
    // Odd places straddle JPEG's blocks, inside which much of the noise was rounded away.
    for (let y = clamp(crop.height - SIDE, 0, 3); y + SIDE <= crop.height; y += step) {
      for (let x = clamp(crop.width - SIDE, 0, 3); x + SIDE <= crop.width; x += step) {
        const place = { crop, start: y * crop.width + x };
        if (isWhole(place)) places.push(place);
      }
    }
  }
  return places;
}

function isWhole({ crop, start }: Place): boolean {
  let total = 0;
  for (const samples of crop.channels) {
    for (let y = 0, row = start; y < SIDE; y++, row += crop.width) {
      for (let x = 0; x < SIDE; x++) total += samples[row + x];
    }
  }
  return !Number.isNaN(total);
}

export function transformBlocks(places: readonly Place[], channel: number): Blocks {
  const count = places.length;
  const means = new Float64Array(count);
  const energies = indices(PART_COUNT).map(() => new Float64Array(count));
  const coefficients = new Float32Array(AREA);
  for (let block = 0; block < count; block++) {
    transformBlock(places[block], channel, coefficients);
    means[block] = coefficients[0] / SIDE;
    for (let at = 1; at < AREA; at++) {
      energies[PART[at]][block] += coefficients[at] * coefficients[at];
    }
  }
  return { means, energies };
}

const HALFWAY = new Float32Array(AREA);

export function transformBlock({ crop, start }: Place, channel: number, out: Float32Array): void {
  transformRows(crop.channels[channel], start, crop.width, HALFWAY);
  transformRows(HALFWAY, 0, SIDE, out);
}

/** Writes the DCT of each of eight rows to a column of `out`. Symmetry halves the products. */
function transformRows(from: Float32Array, start: number, stride: number, out: Float32Array): void {
  for (let y = 0, row = start; y < SIDE; y++, row += stride) {
    for (let parity = 0; parity < 2; parity++) {
      const sign = 1 - 2 * parity;
      const a = from[row] + sign * from[row + 7];
      const b = from[row + 1] + sign * from[row + 6];
      const c = from[row + 2] + sign * from[row + 5];
      const d = from[row + 3] + sign * from[row + 4];
      for (let u = parity * SIDE; u < AREA; u += 2 * SIDE) {
        out[u + y] = BASIS[u] * a + BASIS[u + 1] * b + BASIS[u + 2] * c + BASIS[u + 3] * d;
      }
    }
  }
}

/** Undoes `transformBlock`, in place. */
export function invertBlock(block: Float32Array): void {
  invertRows(block, HALFWAY);
  invertRows(HALFWAY, block);
}

function invertRows(from: Float32Array, out: Float32Array): void {
  for (let y = 0, row = 0; y < SIDE; y++, row += SIDE) {
    for (let x = 0; x < SIDE / 2; x++) {
      let [even, odd] = [0, 0];
      for (let u = 0; u < SIDE; u += 2) {
        even += BASIS[u * SIDE + x] * from[row + u];
        odd += BASIS[(u + 1) * SIDE + x] * from[row + u + 1];
      }
      out[x * SIDE + y] = even + odd;
      out[(SIDE - 1 - x) * SIDE + y] = even - odd;
    }
  }
}

export function pickBlocks({ means, energies }: Blocks, chosen: Uint32Array): Blocks {
  const pick = (values: Float64Array): Float64Array => {
    const picked = new Float64Array(chosen.length);
    for (let at = 0; at < picked.length; at++) picked[at] = values[chosen[at]];
    return picked;
  };
  return { means: pick(means), energies: energies.map(pick) };
}
