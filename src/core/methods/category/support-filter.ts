import {
  addRow,
  Cholesky,
  Group,
  type GroupShape,
  type Matches,
  Matrix,
  type Raster,
  rowEnergy,
  Vector,
} from '../../kernels/index.ts';
import { SMALLEST_RIDGE } from '../steps/group-filter.ts';
import { removeLevels } from '../steps/principal-axes.ts';

/** The most contrast in the support's mean, as a multiple of that in the pilot's patch. */
const MOST_CONTRAST = 2;
/** The most that is taken from a patch, in σ. */
const MOST_REMOVED = 1.3;
/** How slowly a patch's weight falls with its squared distance, in σ² times the patch's side. */
const TOLERANCE = 1.2;
/** Beside 1 for the nearest patch. The pilot is made of the noisy patch, so its distance misleads. */
const PILOT_WEIGHT = 0.45;

/**
 * The likeliest patch under the Gaussian of its supporting patches. With S = Aᵀ·A, the paper's
 * S·(S + σ²·I)⁻¹ is Aᵀ·(A·Aᵀ + σ²·I)⁻¹·A, which needs only a small inverse.
 */
export class SupportFilter {
  private readonly support: Group;
  private readonly turned: Matrix;
  private readonly inverse: Matrix;
  private readonly cholesky: Cholesky;
  private readonly overlaps: Vector;
  private readonly weights: Vector;
  private readonly shares: Vector;
  private readonly explained: Vector;
  private readonly removed: Group;
  private readonly result: Group;

  constructor(
    { patch, count }: GroupShape,
    private readonly sigma: number,
  ) {
    this.support = new Group({ patch, count });
    this.turned = new Matrix(patch * patch, count);
    this.inverse = new Matrix(count, count);
    this.cholesky = new Cholesky(count);
    this.overlaps = new Vector(count);
    this.weights = new Vector(count);
    this.shares = new Vector(count);
    this.explained = new Vector(patch * patch);
    this.removed = new Group({ patch, count: 1 });
    this.result = new Group({ patch, count: 1 });
  }

  /** Cleans the noisy patch at the first of `matches`. The result is good until the next call. */
  clean(noisy: Raster, frames: Raster, matches: Matches): Group {
    const { support, turned, inverse, overlaps, shares, explained, removed, result } = this;
    const ownEnergy = rowEnergy(removeLevels(support.gather([frames], matches)), 0);
    removeLevels(removed.copy(result.gather([noisy], matches)));
    const mean = this.centreByLikeness(removed);
    // Otherwise examples with no flat part would paint their detail on one.
    mean.scale(Math.min(1, MOST_CONTRAST * Math.sqrt(ownEnergy / (mean.dot(mean) || 1))));
    addRow(removed, 0, -1, mean, 0);
    inverse.gram(turned.transpose(support));
    inverse.addToDiagonal(Math.max(this.sigma ** 2, SMALLEST_RIDGE * inverse.trace()));
    if (!this.cholesky.invert(inverse)) return result;
    shares.product(overlaps.product(removed, turned), inverse);
    removed.mix(1, removed, -1, explained.product(shares, support));
    // What the support cannot explain is not all noise, if there is much more of it than of noise.
    const most = MOST_REMOVED * this.sigma * Math.sqrt(removed.columns);
    return result.mix(1, result, -Math.min(1, most / Math.sqrt(removed.dot(removed))), removed);
  }

  /** Takes the weighted mean from the support, and scales each row by the root of its weight. */
  private centreByLikeness(noisy: Group): Vector {
    const { support, turned, overlaps, weights } = this;
    const { rows, mean, patch } = support;
    const products = overlaps.product(noisy, turned.transpose(support)).values;
    const { values } = weights;
    let [nearest, total] = [Infinity, (values[0] = PILOT_WEIGHT)];
    for (let row = 1; row < rows; row++) {
      values[row] = rowEnergy(support, row) - 2 * products[row];
      nearest = Math.min(nearest, values[row]);
    }
    for (let row = 1; row < rows; row++) {
      values[row] = Math.exp((nearest - values[row]) / (TOLERANCE * patch * this.sigma ** 2));
      total += values[row];
    }
    mean.product(weights.scale(1 / total), support);
    for (let row = 0; row < rows; row++) {
      addRow(support, row, -1, mean, 0);
      support.scaleRow(row, Math.sqrt(values[row]));
    }
    return mean;
  }
}
