import { Eigen, Group, Matrix, type Raster, scoped, Vector } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { filterGroups, type Groups } from './groups.ts';

export interface RankResidual extends Groups {
  /** The noise still in the estimate. */
  readonly sigma: number;
  /** The paper's c, which scales the thresholds. */
  readonly strength: number;
}

/** The paper's h: a patch's weight falls to 1/e at this mean squared distance. */
const KINSHIP = 40;
const LEAST_SPREAD = 0.2;

/**
 * One round of RRC, in place. Each group's singular values are pulled towards those of a reference
 * group, which is made of non-local means of the same patches.
 */
export function shrinkRankResiduals(estimate: Raster, tile: Tile, round: RankResidual): void {
  scoped(() => {
    const [group, result] = [new Group(round), new Group(round)];
    const area = group.columns;
    const noise = { ...round, rank: Math.min(area, group.rows) };
    const reference = new Matrix(group.rows, area);
    const weights = new Vector(group.rows);
    const gram = new Matrix(area, area);
    const [own, target] = [new Eigen(area), new Eigen(area)];

    filterGroups([estimate], tile, round, (matches) => {
      // The paper does not centre. It gains 0.2 dB, and float32 needs it for the small values.
      group.gather([estimate], matches).centre();
      result.mean.copy(group.mean);
      weighKin(weights, group);
      const goals = target.valuesOf(gram.gram(runningSums(reference, group, weights)));
      const { values, vectors } = own.decompose(gram.gram(group));
      for (let k = 0; k < area; k++) {
        const value = Math.sqrt(Math.max(values.at(k), 0));
        const goal = Math.sqrt(Math.max(goals.at(k), 0));
        const shrunk = shrinkResidual(value, goal, noise);
        vectors.scaleRow(k, shrunk < value ? Math.sqrt(shrunk / value) : 1);
      }
      return result.product(group, gram.gram(vectors));
    });
  });
}

/** Soft-thresholds a singular value's distance from its goal, the less the more it stands out. */
export function shrinkResidual(
  value: number,
  goal: number,
  { sigma, strength, rank }: Readonly<Record<'sigma' | 'strength' | 'rank', number>>,
): number {
  const residual = value - goal;
  const spread = Math.sqrt(Math.max(residual ** 2 / rank - sigma ** 2, 0)) + LEAST_SPREAD;
  const threshold = (strength * Math.SQRT2 * sigma ** 2) / spread;
  return goal + Math.sign(residual) * Math.max(Math.abs(residual) - threshold, 0);
}

/** Non-local means' weights. Among distant kin they fade to nothing, and the reference with them. */
function weighKin(weights: Vector, group: Group): void {
  const { rows, columns, stride, values } = group;
  let sum = Number.EPSILON;
  for (let row = 1; row < rows; row++) {
    let distance = 0;
    for (let i = 0; i < columns; i++) distance += (values[row * stride + i] - values[i]) ** 2;
    weights.put(row, Math.exp(-distance / columns / KINSHIP));
    sum += weights.at(row);
  }
  weights.put(0, weights.at(1));
  weights.scale(1 / (sum + weights.at(0)));
}

/** The paper's reference group: its j-th patch is the weighted sum of the first j. */
function runningSums(out: Matrix, group: Group, weights: Vector): Matrix {
  const { rows, columns, stride, values } = group;
  const sums = out.values;
  for (let row = 0; row < rows; row++) {
    const weight = weights.at(row);
    for (let at = row * stride, end = at + columns; at < end; at++) {
      sums[at] = weight * values[at] + (row > 0 ? sums[at - stride] : 0);
    }
  }
  return out;
}
