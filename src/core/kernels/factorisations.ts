import { Matrix, Vector } from './matrix.ts';
import { wasm } from './runtime.ts';

/** For symmetric matrices of one size. Each method returns false unless A is positive definite. */
export class Cholesky {
  private readonly work: Matrix;
  private readonly scratch: Vector;

  constructor(private readonly size: number) {
    this.work = new Matrix(size, size);
    this.scratch = new Vector(size);
  }

  /** Replaces A by the upper triangular U with Uᵀ·U = A. A failure spoils A. */
  factor(a: Matrix): boolean {
    return Boolean(wasm.cholesky(a.pointer, this.size, this.scratch.pointer, false));
  }

  /** Replaces A by its inverse. A failure leaves A as it was. */
  invert(a: Matrix): boolean {
    const { work, size, scratch } = this;
    if (!wasm.cholesky(work.copy(a).pointer, size, scratch.pointer, true)) return false;
    a.gram(work);
    return true;
  }
}

/** The eigenpairs of symmetric matrices of one size. */
export class Eigen {
  /** Largest first. */
  readonly values: Vector;
  /** Row i is the unit vector of value i. They are orthogonal, also for a singular matrix. */
  readonly vectors: Matrix;
  private readonly scratch: Matrix;

  constructor(private readonly size: number) {
    this.values = new Vector(size);
    this.vectors = new Matrix(size, size);
    this.scratch = new Matrix(5, size);
  }

  /** Spoils A. */
  decompose(a: Matrix): this {
    const { size, values, vectors, scratch } = this;
    wasm.eigen(a.pointer, size, values.pointer, vectors.pointer, scratch.pointer);
    return this;
  }

  /** Finds `values` alone, which is quicker. Spoils A. */
  valuesOf(a: Matrix): Vector {
    wasm.eigen(a.pointer, this.size, this.values.pointer, 0, this.scratch.pointer);
    return this.values;
  }
}
