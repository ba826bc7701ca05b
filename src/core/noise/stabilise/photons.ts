import type { Raster } from '../../kernels/index.ts';
import type { Photons } from '../model.ts';
import type { Stabiliser } from './stabiliser.ts';

const SHIFT = 3 / 8;
/** The stable value of no photons. */
const DARK = 2 * Math.sqrt(SHIFT);
const ROOT = Math.sqrt(3 / 2);

/** Anscombe's transform of the count of photons. Below a count of 0 it goes on in a straight line. */
export class PhotonStabiliser implements Stabiliser {
  constructor(private readonly photons: Photons) {}

  forward(value: number): number {
    const count = (value - this.photons.offset) / this.photons.gain;
    return count > 0 ? 2 * Math.sqrt(count + SHIFT) : DARK + (2 * count) / DARK;
  }

  inverse(stable: number): number {
    const count = stable > DARK ? (stable * stable) / 4 - SHIFT : ((stable - DARK) * DARK) / 2;
    return this.photons.offset + this.photons.gain * count;
  }

  stabilise(samples: Raster, sigma: number): Raster {
    const { values } = samples;
    for (let at = 0; at < values.length; at++) values[at] = sigma * this.forward(values[at]);
    return samples.clearPadding();
  }

  restore(stable: Raster, { sigma, removed }: { sigma: number; removed: number }): Raster {
    const { values } = stable;
    for (let at = 0; at < values.length; at++) {
      values[at] = this.unbiasedInverse(values[at] / sigma, removed);
    }
    return stable.clearPadding();
  }

  /** Mäkitalo and Foi's closed form (2011), which holds down to a fraction of a photon. */
  unbiasedInverse(stable: number, removed: number): number {
    if (!(stable > DARK)) return this.inverse(stable);
    const lost = 1 / 4 + (ROOT / 4 + (-11 / 8 + (5 * ROOT) / 8 / stable) / stable) / stable;
    return this.inverse(stable) + removed * removed * this.photons.gain * lost;
  }
}
