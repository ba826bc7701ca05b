import { type Raster, thresholdDct } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { gridLine } from './grid.ts';

export interface DctPilot {
  /** Pixels between blocks. */
  readonly step: number;
  /** In multiples of σ. */
  readonly threshold: number;
}

/** A quick first estimate: hard thresholding in a sliding 8×8 DCT (Yu and Sapiro, 2011). */
export function dctPilot(noisy: Raster, tile: Tile, { step, threshold }: DctPilot): Raster {
  return thresholdDct(noisy, {
    columns: gridLine({ origin: tile.origin.x, length: noisy.width }, 8, step),
    rows: gridLine({ origin: tile.origin.y, length: noisy.height }, 8, step),
    threshold: threshold * tile.sigma,
  });
}
