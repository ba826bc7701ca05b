import { Matrix, Moments, scoped } from '../src/core/kernels/index.ts';
import { expect, type Observations } from '../src/core/methods/mixtures/likelihood.ts';
import { Gaussian, type Mixture, sumsOf } from '../src/core/methods/mixtures/mixture.ts';
import { Progress } from '../src/core/methods/contract/progress.ts';
import type { Random } from '../src/core/random.ts';
import type { Trained } from './weights-file.ts';
import { rowsOf } from './support.ts';

export interface Fitting {
  readonly patch: number;
  readonly count: number;
  readonly rounds: number;
  /** Observations in the last round. The first has a quarter as many. */
  readonly batch: number;
  /** Fresh observations, in kernel memory that lasts for the round. */
  readonly draw: (count: number) => Observations;
  readonly random: Random;
}

/** Patches are told apart as if under this much noise, so no component is spent on JPEG's traces. */
const NOISE = 4;
/** The share of the earlier rounds' moments that each round keeps. The last tenth keep all. */
const MEMORY = 0.4;
const CANDIDATES_PER_SEED = 50;

/** Fits Gaussians with zero means by stepwise EM. */
export function fitMixture(fitting: Fitting): Mixture {
  const { patch, count, rounds, batch, draw } = fitting;
  const mixture = {
    patch,
    components: Array.from({ length: count }, () => new Gaussian(patch ** 2)),
  };
  scoped(() => seed(mixture, draw(CANDIDATES_PER_SEED * count), fitting.random));
  const sums = new Moments(count, patch ** 2);
  const scoring = { noise: NOISE, progress: new Progress(() => {}) };
  for (let round = 1; round <= rounds; round++) {
    scoped(() => {
      const seen = draw(Math.round(batch * (0.25 + (0.75 * round) / rounds)));
      sums.mix(round > 0.9 * rounds ? 1 : MEMORY, sums, 1, expect(mixture, seen, scoring));
    });
    maximise(mixture, sums);
    if (round % 10 === 0) console.log(`${patch}×${patch}: round ${round} of ${rounds}`);
  }
  return mixture;
}

/** Each component starts between one observation and the mean of all, at the contrast of the one. */
function seed({ patch, components }: Mixture, seen: Observations, random: Random): void {
  const [own, usual] = [0, 1].map(() => new Matrix(patch ** 2, patch ** 2));
  let total = 0;
  // Observations are drawn in proportion to their contrast: flat ones need few components.
  const ends = Array.from({ length: seen.count }, (_, index) => {
    usual.mix(1, usual, 1, own.gram(seen.at(index)));
    return (total += Math.sqrt(own.trace()));
  });
  components.forEach((gaussian, k) => {
    const mark = (total * (k + random.uniform())) / components.length;
    const patches = seen.at(ends.findIndex((end) => end >= mark));
    own.gram(patches).scale(0.5 / patches.rows);
    gaussian.setCovariance(own.mix(1, own, own.trace() / (usual.trace() || 1), usual));
  });
}

/** A component with too few patches to span its space stays as it was. */
function maximise({ components }: Mixture, sums: Moments): void {
  const total = components.reduce((sum, _, k) => sum + sums.count(k) + 1, 0);
  components.forEach((gaussian, k) => {
    gaussian.weight = (sums.count(k) + 1) / total;
    if (sums.count(k) < gaussian.size) return;
    scoped(() => gaussian.setCovariance(sumsOf(sums, k).square.scale(1 / sums.count(k))));
  });
}

/** What `readMixture` reads. */
export function storeMixture({ patch, components }: Mixture, prefix = ''): Trained {
  const [count, size] = [components.length, patch * patch];
  const joined = (part: (gaussian: Gaussian) => Iterable<number>): Float32Array =>
    Float32Array.from(components.flatMap((gaussian) => [...part(gaussian)]));
  const axes = joined(({ axes }) => rowsOf(axes).flatMap((row) => [...row]));
  return {
    settings: { [`${prefix}patch`]: patch, [`${prefix}components`]: count },
    tensors: {
      [`${prefix}weights`]: { shape: [count], values: joined(({ weight }) => [weight]) },
      [`${prefix}variances`]: { shape: [count, size], values: joined((one) => one.variances) },
      [`${prefix}axes`]: { shape: [count, size, size], values: axes, isHalf: true },
    },
  };
}
