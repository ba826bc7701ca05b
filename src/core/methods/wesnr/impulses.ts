import { robustSigma } from '../../image/statistics.ts';
import type { Size } from '../../image/planes.ts';

/** A sample this far from the median around it may be salt or pepper. */
const FAR = 40;
/** Salt, or pepper, is one exact level among those samples, this many times as common as any other. */
const LEVEL = { lead: 3, fewest: 8, tolerance: 1e-3 };
/** A stray lies further from the median than this sum, of median deviations, σ and a constant. */
const STRAY = { deviations: 2.5, sigmas: 1.5, base: 10 };
/** And at most so many of the 25 samples around it, itself included, are this near to it. */
const LIKE = { most: 3, sigmas: 1.5, base: 5 };
/** Fewer strays than this share of the samples are the picture's own fine detail. */
const FEWEST_STRAYS = 0.01;

/** A copy with NaN in place of salt and pepper, whatever their two levels are. */
export function hideSaltAndPepper(samples: Float32Array, size: Size): Float32Array {
  const around = eachWindow(samples, size, 3, middle);
  const hidden = samples.slice();
  for (const sign of [-1, 1]) {
    const far = samples.filter((value, at) => sign * (value - around[at]) > FAR);
    const { level, count } = commonest(far);
    const isLevel = (value: number): boolean => Math.abs(value - level) < LEVEL.tolerance;
    const next = commonest(far.filter((value) => !isLevel(value)));
    if (count < Math.max(LEVEL.lead * next.count, LEVEL.fewest)) continue;
    // Where most of the neighbours have the level too, the picture itself is clipped.
    const share = eachWindow(
      samples,
      size,
      3,
      (window) => window.filter(isLevel).length / window.length,
      (at) => isLevel(around[at]),
    );
    samples.forEach((value, at) => {
      if (isLevel(value) && !(share[at] > 0.6)) hidden[at] = NaN;
    });
  }
  return hidden;
}

/** A copy with NaN in place of impulses of any value, judged by the spread of their neighbours. */
export function hideStrays(samples: Float32Array, size: Size, sigma: number): Float32Array {
  const beyond = (window: Float32Array, at: number): number => {
    const level = middle(window);
    for (let i = 0; i < window.length; i++) window[i] = Math.abs(window[i] - level);
    return (
      Math.abs(samples[at] - level) -
      STRAY.deviations * middle(window) -
      STRAY.sigmas * sigma -
      STRAY.base
    );
  };
  const excess = eachWindow(samples, size, 2, beyond, (at) => !Number.isNaN(samples[at]));
  // A thin line stands out too, but its samples have neighbours like them.
  const isAlone = (window: Float32Array, at: number): number =>
    Number(
      window.filter((value) => Math.abs(value - samples[at]) < LIKE.base + LIKE.sigmas * sigma)
        .length <= LIKE.most,
    );
  const isStray = eachWindow(samples, size, 2, isAlone, (at) => excess[at] > 0);
  const strays = isStray.reduce((sum, stray) => sum + stray, 0);
  if (strays < FEWEST_STRAYS * samples.length) return samples.slice();
  return samples.map((value, at) => (isStray[at] ? NaN : value));
}

/** From the diagonal differences of the squares of four samples that hold no NaN and are not flat. */
export function sigmaBetween(samples: Float32Array, { width }: Size): number {
  const differences: number[] = [];
  for (let at = 0; at + width + 1 < samples.length; at++) {
    const mixed = samples[at] - samples[at + 1] - samples[at + width] + samples[at + width + 1];
    const isFlat =
      mixed === 0 && samples[at] === samples[at + 1] && samples[at] === samples[at + width];
    if (!Number.isNaN(mixed) && !isFlat) differences.push(mixed / 2);
  }
  return robustSigma(differences);
}

function commonest(values: Float32Array): { level: number; count: number } {
  const sorted = values.toSorted();
  let [level, count] = [NaN, 0];
  for (let first = 0, last = 0; last < sorted.length; last++) {
    while (sorted[last] - sorted[first] >= LEVEL.tolerance) first++;
    if (last - first >= count) [level, count] = [sorted[last], last - first + 1];
  }
  return { level, count };
}

function middle(window: Float32Array): number {
  return window.sort()[window.length >> 1];
}

/** Sums up the samples within `radius` of each, NaN aside. Places that are not `wanted` get 0. */
function eachWindow(
  samples: Float32Array,
  { width, height }: Size,
  radius: number,
  summary: (window: Float32Array, at: number) => number,
  wanted: (at: number) => boolean = () => true,
): Float32Array {
  const window = new Float32Array((2 * radius + 1) ** 2);
  return samples.map((_, at) => {
    if (!wanted(at)) return 0;
    const [x, y] = [at % width, Math.floor(at / width)];
    let count = 0;
    for (let v = Math.max(y - radius, 0); v <= Math.min(y + radius, height - 1); v++) {
      for (let u = Math.max(x - radius, 0); u <= Math.min(x + radius, width - 1); u++) {
        const value = samples[v * width + u];
        if (!Number.isNaN(value)) window[count++] = value;
      }
    }
    return summary(window.subarray(0, count), at);
  });
}
