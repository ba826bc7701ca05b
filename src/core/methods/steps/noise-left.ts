import { type Raster, scoped } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';

/** The σ still in an estimate, if all that it has lost was noise. */
export function noiseLeft(estimate: Raster, noisy: Raster, { sigma }: Tile): number {
  return scoped(() => {
    const removed = noisy.clone().mix(1, noisy, -1, estimate);
    const variance = removed.dot(removed) / (noisy.width * noisy.height * noisy.depth);
    return Math.sqrt(Math.abs(sigma ** 2 - variance));
  });
}
