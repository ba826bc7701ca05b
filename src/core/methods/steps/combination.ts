import { Cholesky, Group, type GroupShape, Matrix, Vector } from '../../kernels/index.ts';

/** Float32 cannot invert a Gram matrix whose ridge is a smaller share of its trace. */
const SMALLEST_RIDGE = 1e-6;

/**
 * NL-Ridge's estimator: each patch of a group becomes a sum of them all, with weights Θ that add up
 * to 1. Groups come centred, which such weights do not notice.
 */
export class Combination {
  /** The diagonal of D: the noise's variance in each patch, summed over its pixels. */
  readonly noise: Vector;
  /** Θ less the plain mean; a row for each patch. */
  private readonly mixing: Matrix;
  private readonly turned: Matrix;
  private readonly ones: Vector;
  private readonly sums: Vector;
  private readonly outer: Matrix;
  private readonly cholesky: Cholesky;
  private readonly result: Group;

  constructor(shape: GroupShape) {
    const { count } = shape;
    this.result = new Group(shape);
    this.noise = new Vector(count);
    this.mixing = new Matrix(count, count);
    this.turned = new Matrix(this.result.columns, count);
    this.ones = new Vector(count);
    this.ones.values.fill(1, 0, count);
    this.sums = new Vector(count);
    this.outer = new Matrix(count, count);
    this.cholesky = new Cholesky(count);
  }

  /** The weights that minimise an unbiased estimate of the risk, steadied by a share ε of D. */
  fitToNoisy(noisy: Group, epsilon: number): this {
    return this.solve(noisy, epsilon, 1 + epsilon);
  }

  /** The weights that would be best if the pilot were the truth: a ridge regression. */
  fitToPilot(pilot: Group): this {
    return this.solve(pilot, 1, 1);
  }

  /** Patches that keep less noise weigh more. The result is good until the next call. */
  apply(noisy: Group): Group {
    const { result, mixing } = this;
    result.mean.copy(noisy.mean);
    result.weighByNoise(mixing);
    return result.product(mixing, noisy);
  }

  /** Θ = I − removal·D·(A − u·uᵀ/Σu), where A = (X·Xᵀ + ridge·D)⁻¹ and u holds A's row sums. */
  private solve(guide: Group, ridge: number, removal: number): this {
    const { mixing, noise, ones, sums, outer } = this;
    const count = noise.length;
    const floor = SMALLEST_RIDGE * mixing.gram(this.turned.transpose(guide)).trace();
    for (let i = 0; i < count; i++) {
      mixing.set(i, i, mixing.get(i, i) + Math.max(ridge * noise.at(i), floor));
    }
    // Centring leaves nothing along 1, where A would be huge. Θ is the same whatever is put there.
    mixing.mix(1, mixing, mixing.trace() / count ** 2, outer.gram(ones));
    if (this.cholesky.invert(mixing)) {
      sums.product(ones, mixing);
      sums.scale(1 / Math.sqrt(sums.dot(ones)));
      mixing.mix(1, mixing, -1, outer.gram(sums));
      for (let i = 0; i < count; i++) mixing.scaleRow(i, -removal * noise.at(i));
    } else {
      mixing.fill(0);
    }
    mixing.addToDiagonal(1).mix(1, mixing, -1 / count, outer.gram(ones));
    return this;
  }
}
