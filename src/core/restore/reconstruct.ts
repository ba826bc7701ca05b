// Compressed-sensing MRI, as in B. Wen's thesis (Illinois, 2018): FRIST-MRI and STROLLR-MRI.
import { type Channels, cloneChannels, Raster, scoped, smooth } from '../kernels/index.ts';
import type { Planes } from '../image/planes.ts';
import { during, type Run } from '../methods/contract/method.ts';
import { alternate, type Prior } from './alternation.ts';
import { CentredFourier } from './centred-fourier.ts';
import { keepKnown } from './inpaint.ts';
import { fristPrior, strollrPrior } from './learned-priors.ts';
import { paddedTile } from './repair.ts';

const PRIORS = { strollr: strollrPrior, frist: fristPrior };
export type Reconstructor = keyof typeof PRIORS;

/** Where the brightest pixel is 255. */
const LAMBDA = { first: 20, last: 0.5 };
/** In pixels. The phase changes more slowly than this. */
const PHASE_BLUR = 4;

/**
 * The magnitude of the image whose centred, orthonormal spectrum has these real and imaginary
 * parts, except where both are zero, which was not sampled. It is at least 16 pixels each way.
 */
export function reconstruct(
  kSpace: Planes,
  { method, checkpoint }: Pick<Run, 'checkpoint'> & { readonly method: Reconstructor },
): Float32Array {
  const [real, imaginary] = kSpace.channels;
  const isSampled = real.map((value, at) => Number(value !== 0 || imaginary[at] !== 0));
  // Scanners' units may be such that their squares do not fit in a float.
  const unit = real.reduce(
    (most, value, at) => Math.max(most, Math.hypot(value, imaginary[at])),
    0,
  );
  if (unit === 0) return isSampled;
  return scoped(() => {
    const fourier = new CentredFourier(kSpace);
    const known = Raster.from(isSampled, kSpace);
    const measured = kSpace.channels.map((samples) =>
      Raster.from(
        samples.map((value) => value / unit),
        kSpace,
      ),
    );
    const image = cloneChannels(measured);
    fourier.inverse(image);
    const scale = 255 / magnitude(image).values.reduce((most, value) => Math.max(most, value));
    for (const raster of [...image, ...measured]) raster.scale(scale);

    if (isSampled.includes(0)) {
      const { tile } = paddedTile(kSpace, { origin: { x: 0, y: 0 }, checkpoint });
      const typical = { ...during(tile, 0, 0.05), sigma: Math.sqrt(LAMBDA.first * LAMBDA.last) };
      alternate(image, during(tile, 0.05, 1), {
        prior: withoutPhase(PRIORS[method](magnitude(image), typical)),
        fit(estimate) {
          fourier.forward(estimate);
          keepKnown(estimate, measured, known);
          fourier.inverse(estimate);
        },
        lambda: LAMBDA,
      });
    }
    return magnitude(image)
      .toSamples()
      .map((value) => (value * unit) / scale);
  });
}

/**
 * The thesis learns complex transforms. Ours are real, so the image is first turned by its smooth
 * phase. That leaves the anatomy in the real part, and little in the imaginary one.
 */
function withoutPhase(prior: Prior): Prior {
  return (estimate, tile) => {
    const phase = estimate.map((raster) => smooth(new Raster(raster), raster, PHASE_BLUR));
    // Where there is no signal, the phase is 0.
    phase[0].shift(phase[0], 1e-6);
    const length = magnitude(phase);
    for (const part of phase) part.divide(part, length.shift(length, 0, 1e-12)).clearPadding();
    const clean = prior(turn(cloneChannels(estimate), phase, -1), tile);
    return (channels, round) => {
      clean(turn(channels, phase, -1), round);
      turn(channels, phase, 1);
    };
  };
}

/** In place: multiplies by a phase, or by its conjugate. */
function turn(image: Channels, [cos, sin]: Channels, sign: number): Channels {
  scoped(() => {
    const [realBySin, imaginaryBySin] = image.map((part) => part.clone().multiply(part, sin));
    const [real, imaginary] = image.map((part) => part.multiply(part, cos));
    real.mix(1, real, -sign, imaginaryBySin);
    imaginary.mix(1, imaginary, sign, realBySin);
  });
  return image;
}

function magnitude(image: Channels): Raster {
  const [real, imaginary] = image.map((part) => part.clone().multiply(part, part));
  return real.mix(1, real, 1, imaginary).squareRoot();
}
