import { Random } from '../../src/core/random.ts';
import type { Image } from './images.ts';
import type { Published } from './published.ts';

/** Makes a share of the samples 0 or 255, and a share of the others any value between. */
function impulses(saltAndPepper: number, anyValue = 0): (image: Image) => Image {
  return (image) => {
    const random = new Random(1);
    const strike = (value: number): number => {
      if (random.uniform() < saltAndPepper) return 255 * random.below(2);
      return random.uniform() < anyValue ? random.below(256) : value;
    };
    return { ...image, planes: image.planes.map((plane) => plane.map(strike)) };
  };
}

const data = ['set12'];

export const REPAIR: readonly Published[] = [
  { method: 'multiscale-ksvd', data, only: ['house'], sigma: 25, decibels: 32.83 },
  { method: 'multiscale-ksvd', data, only: ['barbara'], sigma: 25, decibels: 30.29 },
  { method: 'wesnr', data, only: ['lena'], sigma: 10, spoil: impulses(0.3), decibels: 33.22 },
  { method: 'wesnr', data, only: ['boat'], sigma: 20, spoil: impulses(0.4), decibels: 27.61 },
  { method: 'wesnr', data, only: ['lena'], sigma: 10, spoil: impulses(0.4, 0.1), decibels: 30.34 },
];
