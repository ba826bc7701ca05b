import { expect, it } from 'vitest';
import { Group } from '../../src/core/kernels/index.ts';
import { Combination } from '../../src/core/methods/steps/combination.ts';
import { Random } from '../../src/core/random.ts';
import { randomTable, sum, table, times, toMatrix, toTable } from '../kernels/reference.ts';
import { psnr, scene } from '../support/pictures.ts';
import { denoise } from './run.ts';

it('finds the weights of least risk that add up to 1, when patches differ in noise', () => {
  const shape = { count: 6, patch: 4 };
  const pilot = randomTable(6, 16);
  const variances = [1, 2, 4, 8, 16, 32];
  const groupOf = (rows) => new Group(shape).copy(toMatrix(rows)).centre();
  const combination = new Combination(shape);
  combination.noise.copy(toMatrix([variances]));
  // Mixing unit patches lays the weights bare.
  const units = groupOf(table(6, 16, (i, j) => (i === j ? 1 : 0)));
  const mixed = combination.fitToPilot(groupOf(pilot)).apply(units);
  const weights = toTable(mixed).map((row) => row.slice(0, 6).map((w, j) => w + mixed.mean.at(j)));

  weights.forEach((row, i) => {
    expect(sum(row)).toBeCloseTo(1, 5);
    // At the least of ‖θ·X − x‖² + θ·D·θ under that constraint, every slope is the same.
    const bias = times([row], pilot)[0].map((value, at) => value - pilot[i][at]);
    const slopes = pilot.map(
      (patch, j) => sum(patch.map((value, at) => value * bias[at])) + variances[j] * row[j],
    );
    expect(Math.max(...slopes) - Math.min(...slopes)).toBeLessThan(1e-4);
  });
});

it('does better on photon noise when it is told how the noise grows', () => {
  const photons = { gain: 6, offset: 35 };
  const truth = scene({ width: 80, height: 72 });
  const random = new Random(1);
  const variances = truth.channels[0].map((value) => photons.gain * (value - photons.offset));
  const samples = truth.channels[0].map((v, at) => v + Math.sqrt(variances[at]) * random.normal());
  const sigma = Math.sqrt(sum(variances) / variances.length);
  const score = (run) =>
    psnr(denoise('nl-ridge', { ...truth, channels: [samples] }, sigma, run), truth);
  expect(score({ photons })).toBeGreaterThan(score({}) + 1.5);
});
