// The two things that STROLLR and SALT believe of a group of similar patches.
import { Group, type Raster, scoped } from '../../kernels/index.ts';
import { during, type Tile } from '../contract/method.ts';
import { GroupFilter } from '../steps/group-filter.ts';
import { filterGroups, type Groups } from '../steps/groups.ts';

export interface Priors {
  /** A group loses the singular values that noise of this σ could reach: σ·(√n + √M). */
  readonly rankSigma: number;
  /** Replaces a raster by what is sparse in it. */
  readonly sparsify: (raster: Raster, tile: Tile) => void;
  /** What sparsity counts for, from 0 to 1. The rest goes to low rank. */
  readonly sparseShare: number;
}

/** Replaces the raster by a mean of its low-rank and its sparse approximations. */
export function applyPriors(raster: Raster, tile: Tile, groups: Groups, priors: Priors): void {
  const { rankSigma, sparsify, sparseShare } = priors;
  scoped(() => {
    const sparse = raster.clone();
    if (sparseShare < 1) truncateGroups(raster, during(tile, 0, 0.7), groups, rankSigma);
    if (sparseShare > 0) sparsify(sparse, during(tile, 0.7, 1));
    raster.mix(1 - sparseShare, raster, sparseShare, sparse);
  });
}

function truncateGroups(raster: Raster, tile: Tile, groups: Groups, sigma: number): void {
  const [group, filter, source] = [new Group(groups), new GroupFilter(groups), [raster]];
  const least = (sigma * (groups.patch + Math.sqrt(groups.count))) ** 2;
  const gain = (eigenvalue: number): number => (eigenvalue > least ? 1 : 0);
  filterGroups(source, tile, groups, (matches) =>
    filter.shrink(group.gather(source, matches).centre(), gain, () => 1),
  );
}
