// Means over wide cells hold next to no noise, so the noisy picture's own are put back, in place.
import type { Planes } from '../image/planes.ts';
import { mapChannels, subtract } from '../image/arithmetic.ts';
import type { Photons } from '../noise/model.ts';
import { addCoarsePart, coarsePart, type Point } from '../image/pyramid.ts';

/** Cells are 2 to this power pixels each way. */
const OCTAVES = { frames: 6, photons: 5, weights: 3 };

/** A frame's neighbours pull it towards their own brightness. */
export function keepFrameMeans(clean: Planes, noisy: Planes, origin: Point): void {
  addCoarsePart(clean, subtract(noisy, clean), origin, OCTAVES.frames);
}

/**
 * The noise of a few photons is skewed, which biases any method by a per cent or two. Samples are
 * weighed by their precision, or a bright object's noise would spill into the dark beside it.
 */
export function keepPhotonMeans(
  clean: Planes,
  noisy: Planes,
  { photons, origin }: { photons: readonly Photons[]; origin: Point },
): void {
  const errors = subtract(noisy, clean);
  // Weights that followed each sample would favour those where the noise happens to be low.
  const weights = mapChannels(coarsePart(clean, origin, OCTAVES.weights), (samples, channel) => {
    const { gain, offset } = photons[channel];
    const precisions = new Float32Array(samples.length);
    for (let at = 0; at < samples.length; at++) {
      precisions[at] = 1 / (Math.max((samples[at] - offset) / gain, 0) + 2);
      errors.channels[channel][at] *= precisions[at];
    }
    return precisions;
  });
  const [errorSums, weightSums] = [errors, weights].map(
    (planes) => coarsePart(planes, origin, OCTAVES.photons).channels,
  );
  clean.channels.forEach((samples, channel) => {
    for (let at = 0; at < samples.length; at++) {
      samples[at] += errorSums[channel][at] / weightSums[channel][at];
    }
  });
}
