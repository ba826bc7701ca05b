import { Features, Matrix } from '../../kernels/index.ts';
import type { Weights } from '../contract/learning.ts';

/** Overlapping patches that cover a window's features. */
export class PatchGrid {
  private readonly side: number;
  private readonly area: number;
  /** The positions in the first patch, then in the second, and so on. */
  private readonly positions: number[] = [];
  /** How many patches hold each position. */
  private readonly covers: Uint16Array;

  constructor(weights: Weights) {
    const side = (this.side = weights.setting('window') / weights.setting('fold'));
    const [patch, stride] = [weights.setting('patch'), weights.setting('stride')];
    if (patch >= side || stride > patch || (side - patch) % stride !== 0) {
      throw weights.misfit('its patches do not cover its window');
    }
    this.area = patch * patch;
    this.covers = new Uint16Array(side * side);
    for (let top = 0; top + patch <= side; top += stride) {
      for (let left = 0; left + patch <= side; left += stride) {
        for (let at = 0; at < this.area; at++) {
          this.positions.push((top + Math.floor(at / patch)) * side + left + (at % patch));
        }
      }
    }
    for (const position of this.positions) this.covers[position]++;
  }

  /** A row for each patch, of `count` channels from `first` on. */
  patches(features: Features, first: number, count: number): Matrix {
    const { area, positions } = this;
    const patches = new Matrix(positions.length / area, area * count);
    const [to, from] = [patches.values, features.values];
    positions.forEach((position, at) => {
      const start = Math.floor(at / area) * patches.stride + (at % area) * count;
      const source = position * features.stride + first;
      for (let channel = 0; channel < count; channel++)
        to[start + channel] = from[source + channel];
    });
    return patches;
  }

  /** Puts patches back, and takes their mean where they overlap. */
  average(patches: Matrix): Features {
    const { area, positions, covers } = this;
    const count = patches.columns / area;
    const features = new Features(this.side, count);
    const [to, from] = [features.values, patches.values];
    positions.forEach((position, at) => {
      const source = Math.floor(at / area) * patches.stride + (at % area) * count;
      const [start, share] = [position * features.stride, 1 / covers[position]];
      for (let channel = 0; channel < count; channel++) {
        to[start + channel] += share * from[source + channel];
      }
    });
    return features;
  }
}
