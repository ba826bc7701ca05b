import { Group, Matrix, type Raster, scoped } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { filterGroups, type Groups } from '../steps/groups.ts';
import type { Basis } from './bases.ts';

/** A residual's weight falls to 1/e at `base` + `sigmas`·σ. */
const REACH = { base: 20, sigmas: 2 };
/** A coefficient's λ is this times σ², over its spread among similar patches. */
const LAMBDA = 0.7;
/** As a share of σ. */
const LEAST_SPREAD = 0.1;

/**
 * The weighted fidelity, in place: moves the estimate x to x + W·(y − x). An impulse lies far from
 * the estimate and gets no weight. NaN marks those that are known already.
 */
export function weighSamples(estimate: Raster, samples: Raster, sigma: number): void {
  const [values, seen] = [estimate.values, samples.values];
  const reach = REACH.base + REACH.sigmas * sigma;
  for (let at = 0; at < values.length; at++) {
    const residual = seen[at] - values[at];
    const distance = (residual * residual) / (reach * reach);
    if (!Number.isNaN(residual)) values[at] += residual * Math.exp(-distance * distance);
  }
}

/**
 * The sparse non-local prior, in place: codes each patch of `weighed` in its basis, and
 * soft-thresholds the code's distance from the mean code of its kin in the estimate.
 */
export function encode(
  estimate: Raster,
  weighed: Raster,
  tile: Tile,
  { groups, bases }: { readonly groups: Groups; readonly bases: readonly Basis[] },
): void {
  scoped(() => {
    const { patch, count } = groups;
    const { sigma } = tile;
    const [kin, own] = [new Group(groups), new Group({ patch, count: 1 })];
    const [kinCodes, code] = [new Matrix(count, patch ** 2), new Matrix(1, patch ** 2)];
    let index = 0;
    filterGroups([estimate], tile, groups, (matches) => {
      const { atoms, turned } = bases[index++];
      const { values, stride } = kinCodes.product(kin.gather([estimate], matches), turned);
      const coded = code.product(own.gather([weighed], matches), turned).values;
      for (let axis = 0; axis < code.columns; axis++) {
        let [sum, squares] = [0, 0];
        for (let at = axis; at < count * stride; at += stride) {
          sum += values[at];
          squares += values[at] * values[at];
        }
        const mean = sum / count;
        const spread = Math.sqrt(Math.max(squares / count - mean * mean, 0));
        const lambda = (LAMBDA * sigma * sigma) / (spread + LEAST_SPREAD * sigma);
        coded[axis] -= Math.min(Math.max(coded[axis] - mean, -lambda), lambda);
      }
      return own.product(code, atoms);
    });
  });
}
