import { Eigen, Matrix, type Moments, scoped, Vector } from '../../kernels/index.ts';
import type { Weights } from '../contract/learning.ts';

/** About that of rounding to 8 bits. It keeps every density finite, however little noise there is. */
const LEAST_VARIANCE = 0.1;

/** One component of a mixture, with its covariance as eigenpairs. */
export class Gaussian {
  weight = 1;
  readonly mean: Vector;
  /** One in each row. */
  readonly axes: Matrix;
  /** Along each axis, largest first. */
  readonly variances: Float32Array;

  constructor(readonly size: number) {
    this.mean = new Vector(size);
    this.axes = new Matrix(size, size);
    this.variances = new Float32Array(size);
  }

  /** Sets `out` to the matrix with these axes, and `gain(variance)` along each. No gain is negative. */
  spectral(out: Matrix, gain: (variance: number) => number): Matrix {
    return scoped(() => {
      const scaled = new Matrix(this.size, this.size).copy(this.axes);
      this.variances.forEach((variance, axis) => scaled.scaleRow(axis, Math.sqrt(gain(variance))));
      return out.gram(scaled);
    });
  }

  /** Spoils `covariance`. */
  setCovariance(covariance: Matrix): this {
    return scoped(() => {
      const { values, vectors } = new Eigen(this.size).decompose(covariance);
      this.axes.copy(vectors);
      this.setVariances(values.values);
      return this;
    });
  }

  setVariances(values: Float32Array): void {
    for (let at = 0; at < this.size; at++)
      this.variances[at] = Math.max(values[at], LEAST_VARIANCE);
  }
}

export interface Mixture {
  readonly patch: number;
  readonly components: readonly Gaussian[];
}

/** As the kernels allow, and as fits the smallest tile. */
const PATCH_SIDES = { least: 4, most: 16 };

/** Copies a mixture with zero means into kernel memory. A file may hold several, by `prefix`. */
export function readMixture(weights: Weights, prefix = ''): Mixture {
  const [patch, count] = [
    weights.setting(`${prefix}patch`),
    weights.setting(`${prefix}components`),
  ];
  const { least, most } = PATCH_SIDES;
  if (patch < least || patch > most) {
    throw weights.misfit(`its patches are not from ${least} to ${most} pixels wide`);
  }
  const size = patch * patch;
  const shares = weights.tensor(`${prefix}weights`, [count]);
  const variances = weights.tensor(`${prefix}variances`, [count, size]);
  const axes = weights.tensor(`${prefix}axes`, [count, size, size]);
  if (shares.some((share) => share <= 0)) throw weights.misfit('its weights are not all positive');
  const components = Array.from(shares, (weight, k) => {
    const gaussian = new Gaussian(size);
    gaussian.weight = weight;
    gaussian.setVariances(variances.subarray(k * size));
    const { values, stride } = gaussian.axes;
    for (let row = 0, at = k * size * size; row < size; row++, at += size) {
      values.set(axes.subarray(at, at + size), row * stride);
    }
    return gaussian;
  });
  return { patch, components };
}

/** Σ z·zᵀ and Σ z of one row of moments, in new kernel memory. */
export function sumsOf(moments: Moments, row: number): { square: Matrix; linear: Vector } {
  const sums = { square: new Matrix(moments.size, moments.size), linear: new Vector(moments.size) };
  moments.unpack(row, sums);
  return sums;
}
