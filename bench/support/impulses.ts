import { Random } from '../../src/core/random.ts';
import type { Image } from './images.ts';

/** Makes a share of the samples 0 or 255, and a share of the others any value between. */
export function impulses(saltAndPepper: number, anyValue = 0): (image: Image) => Image {
  return (image) => {
    const random = new Random(1);
    const strike = (value: number): number => {
      if (random.uniform() < saltAndPepper) return 255 * random.below(2);
      return random.uniform() < anyValue ? random.below(256) : value;
    };
    return { ...image, planes: image.planes.map((plane) => plane.map(strike)) };
  };
}
