import { Matrix, orthonormalise } from '../../kernels/index.ts';

/**
 * An atom that few codes use would turn towards their noise, and one that none uses would be
 * undetermined. So each holds to its place with the energy of this many signals of pure noise.
 */
const INERTIA = 6;
/** Float32 cannot resolve a singular value that is a smaller share of the largest. */
const LEAST_INERTIA = 1e-5;

/** A sparsifying transform with orthonormal rows, and what it has seen since it last changed. */
export class Transform {
  /** The transpose of `atoms`: signals times this are their coefficients. */
  readonly analysis: Matrix;
  /** Σ code·signalᵀ. */
  readonly correlation: Matrix;
  private readonly inertia: number;

  /** `atoms` becomes its own, and changes as it learns from signals with noise of `sigma`. */
  constructor(
    readonly atoms: Matrix,
    sigma = 0,
  ) {
    this.inertia = INERTIA * atoms.columns * sigma ** 2;
    this.analysis = atoms.transposed();
    this.correlation = new Matrix(atoms.rows, atoms.columns);
  }

  /**
   * Turns the atoms to fit the codes that it has seen as closely as can be (orthogonal Procrustes).
   * `memory` is the share of those codes that still counts next time.
   */
  update(memory = 0): void {
    const { atoms, correlation } = this;
    const inertia = this.inertia + LEAST_INERTIA * Math.sqrt(correlation.dot(correlation));
    if (!(inertia > 1e-12)) return;
    orthonormalise(atoms.mix(1, atoms, 1 / inertia, correlation), 1);
    this.analysis.transpose(atoms);
    correlation.scale(memory);
  }
}
