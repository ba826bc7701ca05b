import { Cholesky, Eigen, Group, type GroupShape, Matrix } from '../../kernels/index.ts';

/** Float32 cannot invert a Gram matrix whose ridge is a smaller share of its trace. */
export const SMALLEST_RIDGE = 1e-6;

/**
 * Linear filters of a centred group X, one patch in each row. Each is a function of the Gram matrix,
 * and f(X·Xᵀ)·X = X·f(Xᵀ·X), so the smaller of the two does the work.
 */
export class GroupFilter {
  private readonly mixesPatches: boolean;
  private readonly turned: Matrix;
  private readonly filter: Matrix;
  private readonly cholesky: Cholesky;
  private readonly eigen: Eigen;
  private readonly result: Group;

  constructor(shape: GroupShape) {
    this.result = new Group(shape);
    const { rows, columns } = this.result;
    const size = Math.min(rows, columns);
    this.mixesPatches = rows <= columns;
    this.turned = new Matrix(columns, rows);
    this.filter = new Matrix(size, size);
    this.cholesky = new Cholesky(size);
    this.eigen = new Eigen(size);
  }

  /**
   * The Wiener filter G·(G + ridge·I)⁻¹ of the pilot's Gram matrix G, applied to the noisy group.
   * Patches that keep less noise weigh more. The result is good until the next call.
   */
  wiener(noisy: Group, pilot: Group, ridge: number): Group {
    const { filter, result } = this;
    this.gram(pilot);
    // Raising only the ridge inside the inverse errs towards keeping the noisy patches.
    filter.addToDiagonal(Math.max(ridge, SMALLEST_RIDGE * filter.trace()));
    filter.scale(this.cholesky.invert(filter) ? -ridge : 0).addToDiagonal(1);
    if (this.mixesPatches) result.weighByNoise(filter);
    else result.weights.fill(result.rows / (1 + filter.dot(filter)));
    return this.apply(noisy);
  }

  /**
   * Scales each singular value d by `gain(d²)`, up to the first that it sets to 0. `weight` gives
   * the group's weight from the rank that is left. The result is good until the next call.
   */
  shrink(
    noisy: Group,
    gain: (eigenvalue: number) => number,
    weight: (rank: number) => number,
  ): Group {
    const { values, vectors } = this.eigen.decompose(this.gram(noisy));
    let rank = 0;
    for (; rank < values.length; rank++) {
      const factor = gain(values.at(rank));
      if (!(factor > 0)) break;
      vectors.scaleRow(rank, Math.sqrt(factor));
    }
    this.filter.gram(vectors, rank);
    this.result.weights.fill(weight(rank));
    return this.apply(noisy);
  }

  private gram(group: Group): Matrix {
    return this.filter.gram(this.mixesPatches ? this.turned.transpose(group) : group);
  }

  private apply(noisy: Group): Group {
    const { filter, result } = this;
    result.mean.copy(noisy.mean);
    return this.mixesPatches ? result.product(filter, noisy) : result.product(noisy, filter);
  }
}
