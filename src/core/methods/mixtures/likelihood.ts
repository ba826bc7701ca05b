import {
  addRow,
  Group,
  Matches,
  Matrix,
  Moments,
  type Raster,
  scoped,
  Vector,
} from '../../kernels/index.ts';
import type { Progress } from '../contract/progress.ts';
import { removeLevels } from '../steps/principal-axes.ts';
import type { Mixture } from './mixture.ts';

/** What a mixture explains: single patches, or groups whose patches all share a component. */
export interface Observations {
  readonly count: number;
  /** One patch in each row. It is good until the next call. */
  at(index: number): Matrix;
}

export interface Scoring {
  /** The variance of the white noise in the observations. */
  readonly noise: number;
  readonly progress: Progress;
}

/** So many observations' moments stay in the cache, while the mixture streams past. */
const BATCH = 16;
/** A component whose log likelihood is this far below the best has no share worth adding. */
const NEGLIGIBLE = 6;

/** The patches at `positions`, each less its own mean. */
export function patchesAt(
  raster: Raster,
  positions: readonly number[],
  patch: number,
): Observations {
  const [one, place, channels] = [new Group({ patch, count: 1 }), new Matches(1), [raster]];
  return {
    count: positions.length,
    at(index) {
      place.setPosition(0, positions[index]);
      return removeLevels(one.gather(channels, place));
    },
  };
}

/** The likeliest component of each observation. */
export function classify(mixture: Mixture, seen: Observations, scoring: Scoring): Int32Array {
  const labels = new Int32Array(seen.count);
  forEachScored(mixture, seen, scoring, (index, scores) => (labels[index] = bestOf(scores)));
  return labels;
}

/** EM's expectation: for each component, the moments of its share of the observations. */
export function expect(mixture: Mixture, seen: Observations, scoring: Scoring): Moments {
  const sums = new Moments(mixture.components.length, mixture.patch ** 2);
  forEachScored(mixture, seen, scoring, (index, scores, moments) => {
    const best = scores[bestOf(scores)];
    let total = 0;
    for (let k = 0; k < scores.length; k++) {
      total += scores[k] = scores[k] > best - NEGLIGIBLE ? Math.exp(scores[k] - best) : 0;
    }
    for (let k = 0; k < scores.length; k++) {
      if (scores[k] > 0) addRow(sums, k, scores[k] / total, moments, index % BATCH);
    }
  });
  return sums;
}

/** Gives `visit` the log of each component's weight times its likelihood, but for a constant. */
function forEachScored(
  mixture: Mixture,
  seen: Observations,
  { noise, progress }: Scoring,
  visit: (index: number, scores: Float32Array, batch: Moments) => void,
): void {
  scoped(() => {
    const densities = logDensities(mixture, noise);
    const logWeights = Float32Array.from(mixture.components, ({ weight }) => Math.log(weight));
    const batch = new Moments(BATCH, densities.size);
    const turned = new Matrix(batch.columns, BATCH);
    const products = new Matrix(densities.rows, BATCH);
    const scores = new Float32Array(densities.rows);
    for (let first = 0; first < seen.count; first += BATCH) {
      progress.report(first / seen.count);
      const count = Math.min(BATCH, seen.count - first);
      for (let row = 0; row < count; row++) batch.measure(row, seen.at(first + row));
      const { values } = products.product(densities, turned.transpose(batch));
      for (let row = 0; row < count; row++) {
        for (let k = 0; k < scores.length; k++) scores[k] = values[k * BATCH + row] + logWeights[k];
        visit(first + row, scores, batch);
      }
    }
  });
}

/** −½·(z − μ)ᵀ·(C + noise·I)⁻¹·(z − μ) − ½·log|C + noise·I|, for each component. */
function logDensities({ patch, components }: Mixture, noise: number): Moments {
  const size = patch * patch;
  const densities = new Moments(components.length, size);
  const [precision, linear] = [new Matrix(size, size), new Vector(size)];
  components.forEach((gaussian, k) => {
    const { mean, variances } = gaussian;
    gaussian.spectral(precision, (variance) => 1 / (variance + noise));
    linear.product(mean, precision);
    const logVolume = variances.reduce((sum, variance) => sum + Math.log(variance + noise), 0);
    const constant = -(logVolume + linear.dot(mean)) / 2;
    densities.setFunction(k, { square: precision.scale(-0.5), linear, constant });
  });
  return densities;
}

function bestOf(scores: Float32Array): number {
  let best = 0;
  for (let k = 1; k < scores.length; k++) if (scores[k] > scores[best]) best = k;
  return best;
}

/** For each component, the `items` that have its label. */
export function byLabel<Item>(
  items: readonly Item[],
  labels: Int32Array,
  mixture: Mixture,
): Item[][] {
  const classes = mixture.components.map((): Item[] => []);
  items.forEach((item, index) => classes[labels[index]].push(item));
  return classes;
}
