// Noise that is removed should be white. Where it is stronger at the scale of a few pixels than from
// one pixel to the next, some of the specimen went with it.
import type { Planes, Rect } from '../../image/planes.ts';
import { meanProduct, Raster, scoped, smooth } from '../../kernels/index.ts';
import { EvenNoise, type Variance } from './even-noise.ts';

/** The power that was removed at the scale of a few pixels, and the part that noise cannot explain. */
export interface Removed {
  readonly power: number;
  readonly structure: number;
}

/** A share of structure above this calls for a warning. Noise alone gives a few per cent. */
export const MUCH_STRUCTURE = 0.1;

/** A Gaussian's σ, and what it leaves, or takes, of the variance of white noise. */
const COARSE = { sigma: 1.5, gain: 0.0357 };
const FINE = { sigma: 0.6, gain: 0.364 };
const AROUND = 4.5;
/** What chance adds to the power of noise in such a neighbourhood. */
const CHANCE = 1.3;
/** How much of a tile is looked at. */
const LOOKED_AT = { side: 256, frames: 3, smallestSide: 16 };

/** Of one channel, within the part of a tile that is kept. */
export function measureRemoved(
  clean: Planes,
  noisy: Planes,
  { variance, part }: { variance: Variance; part: Rect },
): Removed | undefined {
  if (Math.min(part.width, part.height) < LOOKED_AT.smallestSide) return undefined;
  return scoped(() => {
    const [result, removed] = [clean, noisy].map((planes) => middleOf(planes, part));
    const { sigmas } = new EvenNoise(result, variance);
    removed.mix(1, removed, -1, result).divide(removed, sigmas);
    const coarse = smooth(result, removed, COARSE.sigma);
    const fine = removed.mix(1, removed, -1, smooth(sigmas, removed, FINE.sigma));
    const power = meanProduct(coarse, coarse) / COARSE.gain;
    const excess = coarse.multiply(coarse, coarse);
    excess.mix(1 / COARSE.gain, excess, -CHANCE / FINE.gain, fine.multiply(fine, fine));
    smooth(excess, excess, AROUND).shift(excess, 0, 0);
    const area = part.width * part.height;
    return { power: area * power, structure: area * meanProduct(excess, fine.fill(1)) };
  });
}

function middleOf(planes: Planes, part: Rect): Raster {
  const [width, height] = [part.width, part.height].map((side) => Math.min(side, LOOKED_AT.side));
  const [left, top] = [
    part.x + ((part.width - width) >> 1),
    part.y + ((part.height - height) >> 1),
  ];
  const middle = new Raster({ width, height, depth: Math.min(planes.depth, LOOKED_AT.frames) });
  for (let z = 0; z < middle.depth; z++) {
    const frame = Math.floor(((z + 0.5) * planes.depth) / middle.depth);
    for (let y = 0; y < height; y++) {
      const start = (frame * planes.height + top + y) * planes.width + left;
      middle.row(y, z).set(planes.channels[0].subarray(start, start + width));
    }
  }
  return middle;
}
