// What one frame cannot tell: whether its finest detail is new in every frame, or stays. What stays
// is the camera's fixed pattern if it is white, and the specimen if it fades as optics make it.
import { addScaled, mapChannels, rescale } from '../../image/arithmetic.ts';
import type { Planes } from '../../image/planes.ts';
import { coarsePart } from '../../image/pyramid.ts';
import { indices, mean, median, sum } from '../../image/statistics.ts';

/** The same place in two frames that follow each other, and in one far from both. One channel. */
export interface FrameSet {
  readonly first: Planes;
  readonly next: Planes;
  readonly far: Planes;
}

export type Lasting =
  { readonly kind: 'nothing' | 'specimen' } | { readonly kind: 'pattern'; readonly sigma: number };

const SIDE = 16;
const BLOCKS = { fewest: 12, most: 500 };
/** The share of the finest detail that must stay to matter. */
const LEAST_SHARE = 0.04;
/** White detail is at most this much stronger at half the frequency. */
const LEVEL = 1.7;

export function findLasting(sets: readonly FrameSet[]): Lasting {
  const blocks = readBlocks(sets).filter(({ power, coarser }) => power > 0 && !isNaN(coarser));
  if (blocks.length < BLOCKS.fewest) return { kind: 'nothing' };
  const share = (part: keyof Reading): number =>
    median(blocks.map((block) => block[part] / block.power));
  const least = Math.max(LEAST_SHARE, 0.5 / Math.sqrt(blocks.length));
  if (!(share('next') > least)) return { kind: 'nothing' };
  if (share('coarser') > LEVEL * share('next')) return { kind: 'specimen' };
  // Noise that only neighbours share comes of averaging frames, and is as much noise as the rest.
  if (!(share('far') > least)) return { kind: 'nothing' };
  // Blocks are chosen by another pair of frames than is measured.
  const usual = median(blocks.map(({ change }) => change));
  const quiet = blocks.filter(({ change }) => change <= usual);
  const variance = mean(quiet.map(({ far }) => far));
  return variance > 0 ? { kind: 'pattern', sigma: Math.sqrt(variance) } : { kind: 'nothing' };
}

/** A frame's noise on a smooth ground of its light, with none of the detail that stays. */
export function changeBetween({ first, next }: FrameSet): Planes {
  const combine = (own: number, other: number): Planes =>
    mapChannels(first, (samples) => addScaled(rescale(samples, own), next.channels[0], other));
  const change = combine(Math.SQRT1_2, -Math.SQRT1_2);
  const light = coarsePart(combine(0.5, 0.5), { x: 0, y: 0 }, 2);
  addScaled(change.channels[0], light.channels[0], 1);
  return change;
}

/** Of one block's finest detail, each as the variance of white noise as strong. */
interface Reading {
  readonly power: number;
  readonly change: number;
  /** What the first frame shares with the next, and with the far one. */
  readonly next: number;
  readonly far: number;
  /** What it shares with the next in detail twice as coarse. */
  readonly coarser: number;
}

function readBlocks(sets: readonly FrameSet[]): Reading[] {
  const area = sum(sets.map(({ first }) => first.width * first.height));
  const step = Math.max(Math.round(Math.sqrt(area / BLOCKS.most)), SIDE);
  const starts = (length: number): number[] =>
    indices(Math.max(Math.floor((length - SIDE - 4) / step) + 1, 0)).map((at) => 2 + at * step);
  return sets.flatMap((set) =>
    starts(set.first.height).flatMap((y) => starts(set.first.width).map((x) => read(set, x, y))),
  );
}

function read(set: FrameSet, left: number, top: number): Reading {
  const { width } = set.first;
  const [one, two, three] = [set.first, set.next, set.far].map(({ channels }) => channels[0]);
  let [power, next, far, coarser] = [0, 0, 0, 0];
  for (let y = top; y < top + SIDE; y++) {
    for (let at = y * width + left; at < y * width + left + SIDE; at++) {
      const a = detailAt(one, at, 1, width);
      const b = detailAt(two, at, 1, width);
      power += (a * a + b * b) / 2;
      next += a * b;
      far += ((a + b) / 2) * detailAt(three, at, 1, width);
      coarser += detailAt(one, at, 2, 2 * width) * detailAt(two, at, 2, 2 * width);
    }
  }
  const scale = 1 / (36 * SIDE * SIDE);
  return {
    power: scale * power,
    change: scale * (power - next),
    next: scale * next,
    far: scale * far,
    coarser: scale * coarser,
  };
}

/** The second difference both ways, which is blind to slopes and to stripes. Its taps' squares sum to 36. */
export function detailAt(samples: Float32Array, at: number, right: number, down: number): number {
  const corners =
    samples[at - down - right] +
    samples[at - down + right] +
    samples[at + down - right] +
    samples[at + down + right];
  const sides = samples[at - down] + samples[at + down] + samples[at - right] + samples[at + right];
  return corners - 2 * sides + 4 * samples[at];
}
