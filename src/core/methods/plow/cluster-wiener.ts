import {
  Aggregator,
  Eigen,
  Group,
  type Matches,
  Matrix,
  Raster,
  scoped,
  Vector,
} from '../../kernels/index.ts';
import { matchesAt } from '../steps/patch-places.ts';
import { principalAxes } from '../steps/principal-axes.ts';
import { PATCH } from './steering.ts';

export const KIN = 10;
const AREA = PATCH ** 2;
const MOST_SAMPLES = 8192;
/** The paper's h², over σ². */
const KINSHIP = 1.75 * AREA;
/** The paper's γ²: clean patches this close are alike, at 5% of the range in each pixel. */
const ALIKE = (0.05 * 255) ** 2 * AREA;

export interface Pass {
  readonly noisy: Raster;
  readonly guide: Raster;
  readonly sigma: number;
  /** The variance of the noise in the guide. */
  readonly guideNoise: number;
}

/** PLOW's filter for one channel. It learns a cluster, then estimates its patches one by one. */
export class ClusterWiener {
  private readonly eigen = new Eigen(AREA);
  private readonly axesTurned = new Matrix(AREA, AREA);
  private readonly axesSquared = new Matrix(AREA, AREA);
  private readonly mean = new Vector(AREA);
  private readonly kin = new Group({ patch: PATCH, count: KIN });
  private readonly weights = new Vector(KIN);
  private readonly patch = new Vector(AREA);
  private readonly coefficients = new Vector(AREA);
  private readonly errors = new Vector(AREA);
  private readonly pixelErrors = new Vector(AREA);
  /** An estimate over its error variance, and beside it 1 over that variance. */
  private readonly weighted = new Group({ patch: PATCH, count: 1, channels: 2 });
  private readonly aggregator: Aggregator;

  constructor(private readonly pass: Pass) {
    this.aggregator = new Aggregator([pass.noisy, pass.noisy], PATCH);
  }

  /** The mean and covariance of a cluster's clean patches. */
  learn(cluster: readonly number[]): void {
    const { guide, guideNoise } = this.pass;
    const { values, vectors } = this.eigen;
    const every = Math.ceil(cluster.length / MOST_SAMPLES);
    scoped(() => {
      const places = matchesAt(cluster.filter((_, index) => index % every === 0));
      const sample = new Group({ patch: PATCH, count: places.count }).gather([guide], places);
      principalAxes(sample.centre(), this.eigen);
      this.mean.copy(sample.mean);
    });
    // What is lost in float32's rounding may still be there.
    const least = Math.max(1e-6 * values.at(0), 1e-4);
    for (let k = 0; k < AREA; k++) values.put(k, Math.max(values.at(k) - guideNoise, least));
    this.axesTurned.transpose(vectors);
    this.axesSquared.multiply(vectors, vectors);
  }

  /** Estimates the first of `matches` from them all. */
  add(matches: Matches): void {
    const { patch, coefficients, errors, pixelErrors, weighted, mean, eigen } = this;
    const total = this.weighKin(matches);
    patch.product(this.weights, this.kin.gather([this.pass.noisy], matches));
    coefficients.product(patch.mix(1, patch, -total, mean), this.axesTurned);
    for (let k = 0; k < AREA; k++) errors.put(k, 1 / (1 / eigen.values.at(k) + total));
    patch
      .product(coefficients.multiply(coefficients, errors), eigen.vectors)
      .mix(1, patch, 1, mean);
    pixelErrors.product(errors, this.axesSquared);
    for (let i = 0; i < AREA; i++) {
      weighted.set(0, i, patch.at(i) / pixelErrors.at(i));
      weighted.set(0, AREA + i, 1 / pixelErrors.at(i));
    }
    this.aggregator.add(weighted, matches);
  }

  /** Each pixel's estimates, weighed by how sure they are. */
  finish(out: Raster): void {
    scoped(() => {
      const [sums, weights] = [new Raster(out), new Raster(out)];
      this.aggregator.finish([sums, weights]);
      out.copy(sums.normalise(weights));
    });
  }

  /** Sets each patch's precision as a measurement of the reference, and returns their sum. */
  private weighKin(matches: Matches): number {
    const { guide, sigma, guideNoise } = this.pass;
    const { values, stride } = this.kin.gather([guide], matches);
    const limit = ALIKE + (guideNoise > 200 ? 3 : 2) * guideNoise * AREA;
    let total = 0;
    for (let row = 0; row < KIN; row++) {
      let distance = 0;
      for (let i = 0; i < AREA; i++) distance += (values[row * stride + i] - values[i]) ** 2;
      const weight =
        distance < limit ? Math.exp(-distance / (KINSHIP * sigma ** 2)) / sigma ** 2 : 0;
      this.weights.put(row, weight);
      total += weight;
    }
    return total;
  }
}
