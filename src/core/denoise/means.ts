// Means over wide cells hold next to no noise, so the noisy image's own are put back, in place.
import type { Point } from '../image/planes.ts';
import { addCoarse, Raster, scoped } from '../kernels/index.ts';
import type { Photons } from '../noise/model.ts';

/** Cells are 2 to this power pixels each way. */
const OCTAVES = { frames: 6, photons: 5, weights: 3 };

/** A frame's neighbours pull it towards their own brightness. */
export function keepFrameMeans(clean: Raster, noisy: Raster, origin: Point): void {
  scoped(() => {
    const errors = new Raster(clean).mix(1, noisy, -1, clean);
    addCoarse(clean, errors, { origin, octaves: OCTAVES.frames });
  });
}

/**
 * The noise of a few photons is skewed, which biases any method by a per cent or two. Samples are
 * weighed by their precision, or a bright object's noise would spill into the dark beside it.
 */
export function keepPhotonMeans(
  clean: Raster,
  noisy: Raster,
  { photons: { gain, offset }, origin }: { photons: Photons; origin: Point },
): void {
  scoped(() => {
    // Weights that followed each sample would favour those where the noise happens to be low.
    const variances = addCoarse(new Raster(clean), clean, { origin, octaves: OCTAVES.weights });
    variances.shift(variances, 2 * gain - offset, 2 * gain);
    const errors = new Raster(clean).fill(gain);
    const weights = variances.divide(errors, variances);
    errors.mix(1, noisy, -1, clean).multiply(errors, weights);
    const cells = { origin, octaves: OCTAVES.photons };
    const errorSums = addCoarse(new Raster(clean), errors, cells);
    const weightSums = addCoarse(errors.fill(0), weights, cells);
    clean.mix(1, clean, 1, errorSums.divide(errorSums, weightSums));
  });
}
