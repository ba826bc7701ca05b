import { Group, type Raster, scoped } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { GroupFilter } from './group-filter.ts';
import { filterGroups, type Groups } from './groups.ts';

export interface LowRank extends Groups {
  /** λ: the noise left in a patch is λ·√|σ² − the variance already removed from it|. */
  readonly noiseScale: number;
}

/** One round of OLRA, in place: shrinks each group's eigenvalues by the noise still in it. */
export function shrinkGroups(estimate: Raster, noisy: Raster, tile: Tile, settings: LowRank): void {
  scoped(() => {
    const { patch, count, noiseScale } = settings;
    const area = patch * patch;
    const removed = [noisy.clone().mix(1, noisy, -1, estimate)];
    const [group, removedPatch] = [new Group(settings), new Group({ patch, count: 1 })];
    const filter = new GroupFilter(settings);
    const weight = (rank: number): number => Math.max(area - rank, 1) / area;

    filterGroups([estimate], tile, settings, (matches) => {
      const removedVariance = removedPatch.gather(removed, matches).dot(removedPatch) / area;
      const threshold = count * noiseScale ** 2 * Math.abs(tile.sigma ** 2 - removedVariance);
      const gain = (e: number): number => (e > threshold ? Math.sqrt(1 - threshold / e) : 0);
      return filter.shrink(group.gather([estimate], matches).centre(), gain, weight);
    });
  });
}
