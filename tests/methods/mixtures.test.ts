import { describe, expect, it } from 'vitest';
import { Matrix, Raster, scoped } from '../../src/core/kernels/index.ts';
import { splitClass } from '../../src/core/methods/mixtures/classes.ts';
import { adapt, pilotErrors } from '../../src/core/methods/mixtures/em-adaptation.ts';
import { classify } from '../../src/core/methods/mixtures/likelihood.ts';
import { Gaussian, readMixture } from '../../src/core/methods/mixtures/mixture.ts';
import { parseWeights } from '../../src/core/methods/learned/weights-file.ts';
import { balanced } from '../../src/core/methods/presets/presets.ts';
import { Progress } from '../../src/core/methods/contract/progress.ts';
import { Random } from '../../src/core/random.ts';
import { fitMixture, storeMixture } from '../../training/mixture.ts';
import { formatWeights } from '../../training/weights-file.ts';
import { addNoise, psnr, scene } from '../support/pictures.ts';
import { sceneScore } from './floor.ts';
import { denoise } from './run.ts';
import { waves } from './waves.ts';

const progress = new Progress(() => {});
const [PATCH, SIZE] = [4, 16];

/** Of σ 20 in one half of the patch, and 3 in the other. Odd patches are the other way round. */
const sigmaOf = (index, pixel) => (pixel < SIZE / 2 === (index % 2 === 0) ? 20 : 3);

function twoKinds(count, random, noise = 0) {
  const one = new Matrix(1, SIZE);
  const at = (index) => {
    for (let i = 0; i < SIZE; i++)
      one.set(0, i, Math.hypot(sigmaOf(index, i), noise) * random.normal());
    return one;
  };
  return { count, at };
}

function mixtureOf(...sigmas) {
  const components = sigmas.map((sigma) => {
    const covariance = Matrix.from(SIZE, SIZE, (i, j) => (i === j ? sigma(i) ** 2 : 0));
    return Object.assign(new Gaussian(SIZE).setCovariance(covariance), {
      weight: 1 / sigmas.length,
    });
  });
  return { patch: PATCH, components };
}

const covarianceOf = (gaussian) =>
  gaussian.spectral(new Matrix(SIZE, SIZE), (variance) => variance);
const asWeights = (trained) =>
  parseWeights(formatWeights('epll', trained), { name: 'mine', kind: 'epll' });

describe('a mixture', () => {
  it('is found again from its samples, and survives its file', () =>
    scoped(() => {
      const random = new Random(1);
      const draw = (count) => twoKinds(count, random);
      const fitted = fitMixture({ patch: PATCH, count: 2, rounds: 9, batch: 4000, draw, random });
      const mixture = readMixture(asWeights(storeMixture(fitted)));
      const labels = classify(mixture, draw(100), { noise: 0, progress });
      expect([...labels]).toEqual(Array.from(labels, (_, index) => labels[0] ^ (index % 2)));
      const even = mixture.components[labels[0]];
      expect(even.weight).toBeCloseTo(0.5, 1);
      expect(covarianceOf(even).get(0, 0) / 400).toBeCloseTo(1, 1);
      expect(covarianceOf(even).get(15, 15) / 9).toBeCloseTo(1, 1);
    }));

  it('takes noise for noise, and not for contrast', () =>
    scoped(() => {
      const mixture = mixtureOf(
        () => 1,
        () => 20,
      );
      const seen = { count: 1, at: () => Matrix.from(1, SIZE, (_, i) => (i % 2 ? 15 : -15)) };
      const labels = [0, 225].map((noise) => classify(mixture, seen, { noise, progress })[0]);
      expect(labels).toEqual([1, 0]);
    }));

  it('is refused if it lacks a part or has no weight', () => {
    const { settings, tensors } = scoped(() => storeMixture(mixtureOf(() => 5)));
    const run = (trained) => () => sceneScore('epll', { weights: asWeights(trained) });
    expect(run({ settings, tensors: { weights: tensors.weights } })).toThrow(/mine: .*"variances"/);
    expect(run({ settings: { ...settings, patch: 2 }, tensors })).toThrow(/from 4 to 16 pixels/);
    tensors.weights.values.fill(0);
    expect(run({ settings, tensors })).toThrow(/weights are not all positive/);
  });
});

it.each([5, 15, 40, 70, 120])('pgpd has a mixture for σ %i', (sigma) => {
  const truth = scene({ width: 40, height: 40 });
  const noisy = addNoise(truth, sigma);
  expect(psnr(denoise('pgpd', noisy, sigma), truth)).toBeGreaterThan(psnr(noisy, truth) + 5);
});

describe('em-adaptation', () => {
  it('moves the components that it sees, less the noise, and keeps the others', () =>
    scoped(() => {
      const generic = mixtureOf(...[0, 1].map((kind) => (i) => 1.5 * sigmaOf(kind, i)), () => 900);
      const patches = twoKinds(8000, new Random(1), 5);
      const [even, , unseen] = adapt(generic, { patches, noise: 25 }, { progress }).components;
      expect(covarianceOf(even).get(0, 0) / 400).toBeCloseTo(1, 1);
      expect(Math.abs(covarianceOf(even).get(15, 15) - 9)).toBeLessThan(2);
      expect(unseen.variances[0] / 900 ** 2).toBeCloseTo(1, 3);
    }));

  it("knows its pilot's error without the truth", () =>
    scoped(() => {
      const truth = scene({ width: 192, height: 192 });
      const noisy = [Raster.from(addNoise(truth, 25).channels[0], truth)];
      const tile = {
        sigma: 25,
        origin: { x: 0, y: 0 },
        wanted: { ...truth, x: 0, y: 0, z: 0 },
        progress,
      };
      const pilot = balanced.denoise(noisy, tile, {});
      const error = 255 ** 2 / 10 ** (psnr({ channels: [pilot[0].toSamples()] }, truth) / 10);
      expect(Math.abs(pilotErrors(pilot, noisy, tile)[0] - error)).toBeLessThan(0.02 * 25 ** 2);
    }));

  it('gains on epll, and more from a clean example', () => {
    const example = scene({ width: 96, height: 96 });
    const examples = { pictures: [example], whole: example };
    const adapted = sceneScore('em-adaptation');
    expect(adapted).toBeGreaterThan(sceneScore('epll') + 0.3);
    expect(sceneScore('em-adaptation', { examples })).toBeGreaterThan(adapted + 1);
  });
});

it('gmm-low-rank parts a huge class into small groups, and loses no patch', () =>
  scoped(() => {
    const pilot = new Raster({ width: 207, height: 207, depth: 1 });
    const members = Array.from({ length: 200 ** 2 }, (_, at) =>
      pilot.position(at % 200, Math.floor(at / 200)),
    );
    const groups = splitClass(members, { pilot, patch: 8, random: new Random(1) });
    expect(groups.flat().sort((a, b) => a - b)).toEqual(members);
    expect(Math.max(...groups.map(({ length }) => length))).toBeLessThan(1000);
  }));

it('gmm-low-rank goes far beyond its pilot where the rank is low', () => {
  const truth = waves(40, [[0.9, 0.6]]);
  const score = (id) => psnr(denoise(id, addNoise(truth, 12), 12), truth);
  expect(score('gmm-low-rank')).toBeGreaterThan(score('balanced') + 3);
});
