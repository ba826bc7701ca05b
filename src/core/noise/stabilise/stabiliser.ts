import { viaRasters } from '../../image/rasters.ts';
import {
  destabiliseByPieces,
  type Piece,
  type Raster,
  stabiliseByPieces,
} from '../../kernels/index.ts';
import type { NoiseCurve } from '../model.ts';

/** Maps one channel's values so that its noise has σ 1 at every brightness. */
export interface Stabiliser {
  forward(value: number): number;
  inverse(stable: number): number;
  /** In place, to noise of σ `sigma`. */
  stabilise(samples: Raster, sigma: number): Raster;
  /**
   * In place, to the mean of the values that each cleaned one stands for, once the share `removed`
   * of the σ has gone. The plain inverse would come out a quarter of a photon too dark.
   */
  restore(stable: Raster, cleaning: { sigma: number; removed: number }): Raster;
}

/** Noise of σ `sigma` at every brightness. */
export function stabilise(samples: Float32Array, stabiliser: Stabiliser, sigma = 1): Float32Array {
  const row = { width: samples.length, height: 1, depth: 1, channels: [samples] };
  return viaRasters(row, ([raster]) => [stabiliser.stabilise(raster, sigma)]).channels[0];
}

/**
 * The variance is taken to be linear between the points of the curve, which makes each piece a
 * generalised Anscombe transform. It is constant below the curve, and keeps rising above it.
 */
export class CurveStabiliser implements Stabiliser {
  /** Piece 0 runs downwards. */
  private readonly pieces: Piece[];

  constructor(curve: NoiseCurve) {
    let [stableLevel, slope] = [0, 0];
    const upwards = curve.map(({ level, sigma }, at) => {
      const next = curve.at(at + 1);
      slope = next ? (next.sigma ** 2 - sigma ** 2) / (next.level - level) : Math.max(slope, 0);
      const piece = { level, stableLevel, sigma, slope };
      if (next) stableLevel += (2 * (next.level - level)) / (sigma + next.sigma);
      return piece;
    });
    this.pieces = [{ ...upwards[0], slope: 0 }, ...upwards];
  }

  forward(value: number): number {
    const { level, stableLevel, sigma, slope } = this.pieceAt('level', value);
    const step = value - level;
    return stableLevel + (2 * step) / (sigma + Math.sqrt(sigma * sigma + slope * step));
  }

  inverse(stable: number): number {
    const { level, stableLevel, sigma, slope } = this.pieceAt('stableLevel', stable);
    const step = stable - stableLevel;
    return level + step * (sigma + (slope * step) / 4);
  }

  stabilise(samples: Raster, sigma: number): Raster {
    stabiliseByPieces(samples, this.pieces, sigma);
    return samples.clearPadding();
  }

  restore(stable: Raster, cleaning: { sigma: number; removed: number }): Raster {
    destabiliseByPieces(stable, this.pieces, cleaning);
    return stable.clearPadding();
  }

  private pieceAt(start: 'level' | 'stableLevel', value: number): Piece {
    return this.pieces.findLast((piece) => value >= piece[start]) ?? this.pieces[0];
  }
}
