import { expect, it } from 'vitest';
import { kMeans, nearestRows, scoped } from '../../src/core/kernels/index.ts';
import { Random } from '../../src/core/random.ts';
import { describeKernels, expectClose, randomTable, sum, toMatrix, toTable } from './reference.ts';

const distance = (a, b) => sum(a.map((value, i) => (value - b[i]) ** 2));
const nearest = (point, centres) => {
  const distances = centres.map((centre) => distance(point, centre));
  return distances.indexOf(Math.min(...distances));
};

describeKernels('k-means', () => {
  it.each([1, 127, 300])('finds the nearest centre of each of %i points', (count) => {
    const [points, centres] = [randomTable(count, 9), randomTable(7, 9, 1)];
    const labels = scoped(() => nearestRows(toMatrix(points), toMatrix(centres)));
    expect([...labels]).toEqual(points.map((point) => nearest(point, centres)));
  });

  it('ends with each centre at the mean of its points', () => {
    const points = randomTable(200, 5);
    const clustering = { count: 4, rounds: 60, random: new Random(1) };
    const centres = scoped(() => toTable(kMeans(toMatrix(points), clustering)));
    const means = centres.map((centre, label) => {
      const members = points.filter((point) => nearest(point, centres) === label);
      return centre.map((_, i) => sum(members.map((point) => point[i])) / members.length);
    });
    expectClose(centres, means);
  });
});
