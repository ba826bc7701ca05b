import { type Channels, cloneChannels, type Raster, scoped } from '../../kernels/index.ts';
import { duringStep, type Tile } from '../contract/method.ts';

/** Copies of the channels, each cleaned in place as a grey picture. */
export function cleanEach(
  noisy: Channels,
  tile: Tile,
  clean: (raster: Raster, tile: Tile) => void,
): Channels {
  const result = cloneChannels(noisy);
  result.forEach((raster, c) => scoped(() => clean(raster, duringStep(tile, c, noisy.length))));
  return result;
}
