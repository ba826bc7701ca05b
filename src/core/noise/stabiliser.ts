import type { NoiseCurve } from './model.ts';

/**
 * Maps one channel's values so that its noise has σ 1 at every brightness. The variance is taken to
 * be linear between the points of the curve, which makes each piece a generalised Anscombe
 * transform with an exact inverse. It is constant below the curve, and keeps rising above it.
 */
export class Stabiliser {
  /** Where each piece starts, before and after the transform. Piece 0 runs downwards. */
  private readonly levels: Float64Array;
  private readonly stableLevels: Float64Array;
  private readonly sigmas: Float64Array;
  /** The variance's slope in each piece. */
  private readonly slopes: Float64Array;

  constructor(curve: NoiseCurve) {
    const points = [curve[0], ...curve];
    const last = points.length - 1;
    this.levels = Float64Array.from(points, ({ level }) => level);
    this.sigmas = Float64Array.from(points, ({ sigma }) => sigma);
    this.stableLevels = new Float64Array(points.length);
    this.slopes = new Float64Array(points.length);
    for (let piece = 1; piece < last; piece++) {
      const [from, to] = [points[piece], points[piece + 1]];
      const length = to.level - from.level;
      this.slopes[piece] = (to.sigma ** 2 - from.sigma ** 2) / length;
      this.stableLevels[piece + 1] =
        this.stableLevels[piece] + (2 * length) / (from.sigma + to.sigma);
    }
    this.slopes[last] = Math.max(this.slopes[last - 1], 0);
  }

  forward(value: number): number {
    const piece = findPiece(this.levels, value);
    const step = value - this.levels[piece];
    const sigma = this.sigmas[piece];
    const sigmaThere = Math.sqrt(sigma * sigma + this.slopes[piece] * step);
    return this.stableLevels[piece] + (2 * step) / (sigma + sigmaThere);
  }

  inverse(stable: number): number {
    const piece = findPiece(this.stableLevels, stable);
    const step = stable - this.stableLevels[piece];
    return this.levels[piece] + step * (this.sigmas[piece] + (this.slopes[piece] * step) / 4);
  }

  stabilise(samples: Float32Array): Float32Array {
    const stable = new Float32Array(samples.length);
    for (let at = 0; at < stable.length; at++) stable[at] = this.forward(samples[at]);
    return stable;
  }

  /**
   * The mean of the values whose stable form is spread about each sample by `removed`. The plain
   * inverse would come out a quarter of a photon too dark. Three points of Gauss and Hermite's rule
   * give that mean exactly within a piece.
   */
  restore(stable: Float32Array, removed: number): Float32Array {
    const reach = Math.sqrt(3) * removed;
    const samples = new Float32Array(stable.length);
    for (let at = 0; at < samples.length; at++) {
      const sides = this.inverse(stable[at] - reach) + this.inverse(stable[at] + reach);
      samples[at] = (sides + 4 * this.inverse(stable[at])) / 6;
    }
    return samples;
  }
}

function findPiece(starts: Float64Array, value: number): number {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (value >= starts[middle]) low = middle;
    else high = middle - 1;
  }
  return low;
}
