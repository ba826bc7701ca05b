import { Raster, scoped, smooth } from '../../kernels/index.ts';
import { type KnownNoise, noiseCurves } from '../../noise/model.ts';

/** variance = floor + slope·(level − foot), and `floor` below the foot. */
export interface Variance {
  readonly foot: number;
  readonly floor: number;
  readonly slope: number;
}

/** The light, in photons, whose noise even the darkest place is given. */
const LEAST_PHOTONS = 1;

/** The line of a channel's photon noise, or else one that is near its curve. */
export function varianceOf(model: KnownNoise, channel = 0): Variance {
  const curves = noiseCurves(model);
  const curve = curves[channel] ?? curves[0];
  const [darkest, brightest] = [curve[0], curve[curve.length - 1]];
  const photons = model.kind === 'shaped' ? model.photons?.[channel] : undefined;
  if (photons && darkest.sigma < photons.gain) {
    return { foot: photons.offset, floor: LEAST_PHOTONS * photons.gain ** 2, slope: photons.gain };
  }
  const rise = (brightest.sigma ** 2 - darkest.sigma ** 2) / (brightest.level - darkest.level);
  return { foot: darkest.level, floor: darkest.sigma ** 2, slope: rise > 0 ? rise : 0 };
}

/**
 * Anscombe's transform, taken along its tangent at a smooth estimate of the light. It evens out the
 * noise as well, but is linear in each sample, so it has no bias at any count of photons.
 */
export class EvenNoise {
  /** Of the noise at each place, in the file's units. */
  readonly sigmas: Raster;
  /** The value that becomes zero. */
  private readonly zeros: Raster;

  constructor(estimate: Raster, { foot, floor, slope }: Variance) {
    this.zeros = smooth(new Raster(estimate), estimate, 1);
    this.sigmas = new Raster(estimate);
    const { zeros, sigmas } = this;
    scoped(() => {
      const light = zeros.shift(zeros, -foot, 0);
      sigmas.shift(sigmas.mix(slope, light, 0, light), floor).squareRoot();
      // The transform of the light is 2·light / (σ + σ₀), and its slope there is 1 / σ.
      const ratio = new Raster(estimate).shift(sigmas, Math.sqrt(floor));
      ratio.divide(sigmas, ratio).multiply(ratio, light);
      zeros.shift(zeros.mix(1, light, -2, ratio), foot);
    });
  }

  forward(stack: Raster): Raster {
    return stack.mix(1, stack, -1, this.zeros).divide(stack, this.sigmas);
  }

  inverse(stack: Raster): Raster {
    return stack.multiply(stack, this.sigmas).mix(1, stack, 1, this.zeros);
  }
}
