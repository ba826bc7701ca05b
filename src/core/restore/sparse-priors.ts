import {
  Aggregator,
  Eigen,
  Group,
  type Matches,
  Matrix,
  type Raster,
  scoped,
} from '../kernels/index.ts';
import type { Tile } from '../methods/contract/method.ts';
import { GroupFilter } from '../methods/steps/group-filter.ts';
import { filterGroups, type Groups } from '../methods/steps/groups.ts';
import { classifyPatches } from '../methods/steps/patch-classes.ts';
import { matchesAt } from '../methods/steps/patch-places.ts';
import { principalAxes } from '../methods/steps/principal-axes.ts';

const MOST_CLASSES = 24;

/** SPG-SC's weighted ℓp norm. Each coefficient's weight also falls with its size and its spread. */
interface Penalty {
  readonly weight: number;
  readonly p: number;
}

/** The classes of the reference patches and their nearest kin. */
export function classesOf(guide: Raster, tile: Tile, { matches, patch }: Groups): Matches[] {
  const positions = matches.flatMap((group) => [0, 1, 2].map((rank) => group.position(rank)));
  return classifyPatches(guide, positions, tile, { patch, count: MOST_CLASSES }).map((members) =>
    matchesAt(members.map((index) => positions[index])),
  );
}

/** The patch prior: each patch is sparse along the principal axes of its class. */
export function codePatches(
  raster: Raster,
  { classes, patch }: { classes: readonly Matches[]; patch: number },
  { weight, p }: Penalty,
): void {
  scoped(() => {
    const area = patch ** 2;
    const aggregator = new Aggregator([raster], patch);
    const [eigen, axes] = [new Eigen(area), new Matrix(area, area)];
    for (const members of classes) {
      scoped(() => {
        const patches = new Group({ patch, count: members.count });
        const { values, vectors } = principalAxes(
          patches.gather([raster], members).centre(),
          eigen,
        );
        const codes = new Matrix(members.count, area).product(patches, axes.transpose(vectors));
        const coefficients = codes.values;
        for (let axis = 0; axis < area; axis++) {
          const lambda = weight / Math.sqrt(Math.max(values.at(axis), 1e-12));
          for (let at = axis; at < members.count * codes.stride; at += codes.stride) {
            const size = Math.abs(coefficients[at]);
            coefficients[at] *= shrinkage(size, lambda / (size + 0.1), p);
          }
        }
        aggregator.add(patches.product(codes, vectors), members);
      });
    }
    aggregator.finish([raster]);
  });
}

/** The group prior: similar patches together have few singular values. */
export function codeGroups(
  raster: Raster,
  tile: Tile,
  groups: Groups,
  { weight, p }: Penalty,
): void {
  scoped(() => {
    const [group, filter] = [new Group(groups), new GroupFilter(groups)];
    const gain = (eigenvalue: number): number => {
      const size = Math.sqrt(Math.max(eigenvalue, 0));
      const rho = weight / (size / Math.sqrt(groups.count) + 0.4);
      return shrinkage(size, rho / (size + 0.1), p);
    };
    filterGroups([raster], tile, groups, (matches) =>
      filter.shrink(group.gather([raster], matches).centre(), gain, () => 1),
    );
  });
}

/**
 * Generalised soft thresholding (Zuo et al., ICCV 2013): the a that minimises
 * ½(size − a)² + t·aᵖ, as a share of `size`.
 */
export function shrinkage(size: number, t: number, p: number): number {
  // No size up to both 1 and t passes, nor do most others: this spares their powers.
  if (size * Math.max(size, 1) <= t) return 0;
  if (p === 1) return Math.max(1 - t / size, 0);
  const smallest = (2 * t * (1 - p)) ** (1 / (2 - p));
  if (size <= smallest + t * p * smallest ** (p - 1)) return 0;
  let kept = size;
  for (let step = 0; step < 2; step++) kept = size - t * p * kept ** (p - 1);
  return kept / size;
}
