import { type Channels, thresholdDct } from '../../kernels/index.ts';
import type { Tile } from '../method.ts';
import { gridLine } from './grid.ts';

/** A quick first estimate: hard thresholding in a sliding 8×8 DCT (Yu and Sapiro, 2011). */
export function dctPilot(
  noisy: Channels,
  tile: Tile,
  settings: { step: number; threshold: number },
): Channels {
  const { width, height } = noisy[0];
  const blocks = {
    columns: gridLine({ origin: tile.origin.x, length: width }, 8, settings.step),
    rows: gridLine({ origin: tile.origin.y, length: height }, 8, settings.step),
    threshold: settings.threshold * tile.sigma,
  };
  return noisy.map((raster) => thresholdDct(raster, blocks));
}
