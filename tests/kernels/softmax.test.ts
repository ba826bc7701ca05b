import { it } from 'vitest';
import { softmaxRows, Vector } from '../../src/core/kernels/index.ts';
import { describeKernels, expectClose, randomTable, sum, toMatrix, toTable } from './reference.ts';

describeKernels('softmax', () => {
  it.each([-500, 0, 500])('finds posteriors from log likelihoods near %i', (level) => {
    const rows = randomTable(5, 12).map((row) => row.map((x) => Math.fround(level + 3 * x)));
    rows[2][7] = -Infinity;
    const [priors] = randomTable(1, 12);
    const expected = rows.map((row) => {
      const shares = row.map((x, at) => Math.exp(x - level + priors[at]));
      return shares.map((share) => share / sum(shares));
    });
    const posteriors = softmaxRows(toMatrix(rows), new Vector(12).copy(toMatrix([priors])));
    expectClose(toTable(posteriors), expected, 1e-4);
  });
});
