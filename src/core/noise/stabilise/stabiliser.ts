import type { NoiseCurve } from '../model.ts';

/** Maps one channel's values so that its noise has σ 1 at every brightness. */
export interface Stabiliser {
  forward(value: number): number;
  inverse(stable: number): number;
  /**
   * The mean of the values that a cleaned one stands for, once noise of σ `removed` has gone. The
   * plain inverse would come out a quarter of a photon too dark.
   */
  unbiasedInverse(stable: number, removed: number): number;
}

/** Noise of σ `sigma` at every brightness. */
export function stabilise(samples: Float32Array, stabiliser: Stabiliser, sigma = 1): Float32Array {
  const stable = new Float32Array(samples.length);
  for (let at = 0; at < stable.length; at++) stable[at] = sigma * stabiliser.forward(samples[at]);
  return stable;
}

/** Undoes `stabilise` in place. `removed` is the share of its σ that has been cleaned away. */
export function restore(
  stable: Float32Array,
  stabiliser: Stabiliser,
  { sigma, removed }: { sigma: number; removed: number },
): Float32Array {
  for (let at = 0; at < stable.length; at++) {
    stable[at] = stabiliser.unbiasedInverse(stable[at] / sigma, removed);
  }
  return stable;
}

/**
 * The variance is taken to be linear between the points of the curve, which makes each piece a
 * generalised Anscombe transform. It is constant below the curve, and keeps rising above it.
 */
export class CurveStabiliser implements Stabiliser {
  /** The piece that was used last. The next sample's is seldom far from it. */
  private piece = 0;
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
    const piece = this.findPiece(this.levels, value);
    const step = value - this.levels[piece];
    const sigma = this.sigmas[piece];
    const sigmaThere = Math.sqrt(sigma * sigma + this.slopes[piece] * step);
    return this.stableLevels[piece] + (2 * step) / (sigma + sigmaThere);
  }

  inverse(stable: number): number {
    const piece = this.findPiece(this.stableLevels, stable);
    const step = stable - this.stableLevels[piece];
    return this.levels[piece] + step * (this.sigmas[piece] + (this.slopes[piece] * step) / 4);
  }

  /** Three points of Gauss and Hermite's rule give the mean exactly within a piece. */
  unbiasedInverse(stable: number, removed: number): number {
    const reach = Math.sqrt(3) * removed;
    const below = this.inverse(stable - reach);
    return (below + 4 * this.inverse(stable) + this.inverse(stable + reach)) / 6;
  }

  private findPiece(starts: Float64Array, value: number): number {
    let { piece } = this;
    while (piece > 0 && value < starts[piece]) piece--;
    while (piece + 1 < starts.length && value >= starts[piece + 1]) piece++;
    return (this.piece = piece);
  }
}
