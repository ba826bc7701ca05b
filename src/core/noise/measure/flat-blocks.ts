import { type Blocks, PART_RADII } from './blocks.ts';
import { indices, quantile, sum } from '../../image/statistics.ts';

/** The rings from `first` to `last`. */
export interface Rings {
  readonly first: number;
  readonly last: number;
}

/**
 * Finds the noise in the flattest blocks. Blocks are never chosen by the frequencies that are then
 * measured, or the choice would favour those where the noise happens to be low (after Ponomarenko
 * and others, 2007).
 */
export class FlatBlocks {
  readonly count: number;
  private readonly energies: Blocks['energies'];
  /** What a part's energy says of texture: more if it is coarse, and less if it is noisy. */
  private readonly weights: number[];
  private readonly roughness: Float64Array;

  constructor({ means, energies }: Blocks) {
    this.count = means.length;
    this.energies = energies;
    this.weights = energies.map((values, part) => {
      const usual = quantile(values, 0.4);
      return usual > 0 ? sum(PART_RADII[part].map((radius) => 1 / radius)) / usual : 0;
    });
    this.roughness = new Float64Array(means.length);
    this.heed(this, 1);
  }

  /** Counts the texture that a channel shows in the same blocks. */
  heed({ energies, weights }: FlatBlocks, factor: number): void {
    energies.forEach((values, part) => addWeighted(this.roughness, values, factor * weights[part]));
  }

  /** The numbers of the flattest `share` of the blocks. */
  flattest(share: number): number[] {
    const limit = quantile(this.roughness, share);
    return indices(this.count).filter((block) => this.roughness[block] <= limit);
  }

  /** The noise's variance in some rings, from the flattest `share` of the blocks. */
  variance({ first, last }: Rings, share: number): number {
    let [energy, count] = [0, 0];
    for (const half of [0, 1]) {
      const parts = indices(last - first + 1).map((ring) => 2 * (first + ring) + half);
      const roughness = this.roughness.slice();
      for (const part of parts) addWeighted(roughness, this.energies[part], -this.weights[part]);
      const limit = quantile(roughness, share);
      for (const part of parts) {
        energy += meanWhereLow(this.energies[part], roughness, limit);
        count += PART_RADII[part].length;
      }
    }
    return energy / count;
  }
}

function addWeighted(sums: Float64Array, values: Float64Array, weight: number): void {
  for (let at = 0; at < sums.length; at++) sums[at] += weight * values[at];
}

function meanWhereLow(values: Float64Array, keys: Float64Array, limit: number): number {
  let total = 0;
  let count = 0;
  for (let at = 0; at < values.length; at++) {
    if (keys[at] > limit) continue;
    total += values[at];
    count++;
  }
  return total / count;
}
