import { type Blocks, pickBlocks, SIDE } from './blocks.ts';
import { FlatBlocks, type Rings } from './flat-blocks.ts';
import { indices, mean, sum } from '../../image/statistics.ts';

/** The noise of the blocks that have about one brightness. */
export interface Reading {
  readonly level: number;
  /** Of the flat blocks alone, which are the darker ones where a reading spans an edge. */
  readonly flatLevel: number;
  readonly variance: number;
  /** How many blocks it speaks for. */
  readonly count: number;
}

const FLAT_SHARE = 0.25;
const FEWEST_BLOCKS = 40;
/** A reading takes at most this share of the blocks, and spans at most this share of the levels. */
const WIDEST_READING = 1 / 14;

/** Reads the noise at each brightness, darkest first. */
export function readByBrightness(blocks: Blocks, rings: Rings): Reading[] {
  const { means } = blocks;
  const order = Uint32Array.from(indices(means.length).sort((a, b) => means[a] - means[b]));
  const span = means[order[order.length - 1]] - means[order[0]];
  const readings: Reading[] = [];
  for (let start = 0, end = 1; end <= order.length; end++) {
    const count = end - start;
    const isFull =
      count >= WIDEST_READING * order.length ||
      means[order[end - 1]] - means[order[start]] >= WIDEST_READING * span;
    const leavesEnough = Math.min(count, order.length - end) >= FEWEST_BLOCKS;
    if (end < order.length && !(isFull && leavesEnough)) continue;
    // Levels closer than the noise of a block's mean differ by that noise, not by their light.
    const blur = Math.sqrt(readings.at(-1)?.variance ?? 0) / SIDE;
    if (end < order.length && means[order[end - 1]] - means[order[start]] < 2 * blur) continue;
    const bin = pickBlocks(blocks, order.subarray(start, end));
    const flat = new FlatBlocks(bin);
    const variance = flat.variance(rings, FLAT_SHARE);
    const flatLevel = mean(flat.flattest(FLAT_SHARE).map((block) => bin.means[block]));
    readings.push({ level: sum(bin.means) / count, flatLevel, variance, count });
    start = end;
  }
  return readings;
}
