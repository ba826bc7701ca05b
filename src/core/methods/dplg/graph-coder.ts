import {
  type Group,
  type GroupShape,
  Matrix,
  scoped,
  softmaxRows,
  Vector,
} from '../../kernels/index.ts';
import type { Pair } from './pairs.ts';

/** A neighbour's weight falls to 1/e at this share of the group's mean squared distance. */
const KINSHIP = 0.17;
const LEAST_SPREAD = 1e-3;

/** Sparse coding, smoothed over a graph: a patch's code is shrunk towards that of its neighbours. */
export class GraphCoder {
  private readonly atoms: Matrix;
  private readonly atomsTurned: Matrix;
  private readonly turned: Matrix;
  private readonly graph: Matrix;
  private readonly nearness: Vector;
  private readonly means: Matrix;
  private readonly codes: Matrix;

  /** The count is a multiple of four. */
  constructor({ patch, count }: GroupShape) {
    const area = patch * patch;
    this.atoms = new Matrix(area, area);
    this.atomsTurned = new Matrix(area, area);
    this.turned = new Matrix(area, count);
    this.graph = new Matrix(count, count);
    this.nearness = new Vector(count);
    this.means = new Matrix(count, area);
    this.codes = new Matrix(count, area);
  }

  use(pair: Pair): void {
    scoped(() => this.atomsTurned.transpose(this.atoms.copy(pair.atoms())));
  }

  /** Cleans a centred group in place. */
  clean(group: Group, sigma: number): Group {
    const { means, codes } = this;
    means.product(this.weighNeighbours(group), group);
    shrinkColumns(codes.product(group.mix(1, group, -1, means), this.atoms), sigma);
    return group.product(codes, this.atomsTurned).mix(1, group, 1, means);
  }

  /** In each row, the weights of the other patches, which add up to 1. */
  private weighNeighbours(group: Group): Matrix {
    const { graph, nearness } = this;
    graph.gram(this.turned.transpose(group));
    // −‖a − b‖² is 2a·b − ‖b‖², but for a term that is the same along a row.
    graph.scale(group.rows / (KINSHIP * graph.trace() + 1e-20));
    for (let i = 0; i < group.rows; i++) {
      nearness.put(i, -graph.get(i, i) / 2);
      graph.set(i, i, -Infinity);
    }
    return softmaxRows(graph, nearness);
  }
}

/** Soft-thresholds each atom's codes at σ² over their spread without the noise. */
function shrinkColumns({ values, rows, columns, stride }: Matrix, sigma: number): void {
  const end = rows * stride;
  for (let column = 0; column < columns; column++) {
    let energy = 0;
    for (let at = column; at < end; at += stride) energy += values[at] ** 2;
    const spread = Math.sqrt(Math.max(energy / rows - sigma ** 2, 0));
    const threshold = sigma ** 2 / (spread + LEAST_SPREAD * sigma + 1e-30);
    for (let at = column; at < end; at += stride) {
      // The soft threshold, with no branch to mispredict.
      const code = values[at];
      values[at] = code + (Math.abs(code - threshold) - Math.abs(code + threshold)) / 2;
    }
  }
}
