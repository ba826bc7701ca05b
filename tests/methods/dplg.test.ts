import { expect, it } from 'vitest';
import { Group, Matrix } from '../../src/core/kernels/index.ts';
import { Pair, similarity } from '../../src/core/methods/dplg/pairs.ts';
import { identity, randomTable, table, toMatrix } from '../kernels/reference.ts';

it('learns a pair in which patches of one column and one row need one atom', () => {
  const [column, row, sizes] = randomTable(3, 6);
  const patches = table(6, 36, (i, at) => sizes[i] * column[Math.floor(at / 6)] * row[at % 6]);
  const group = new Group({ patch: 6, count: 6 }).copy(toMatrix(patches)).centre();
  const codes = new Matrix(6, 1).product(group, new Pair(6).learn(group).atoms(1));
  expect(codes.dot(codes) / group.dot(group)).toBeCloseTo(1, 4);
});

it('compares the spaces that dictionaries span, not their atoms', () => {
  const inOrder = (...order) => ({ vectors: toMatrix(order.map((k) => identity(5)[k])) });
  expect(similarity(inOrder(0, 1, 2, 3, 4), inOrder(2, 0, 1, 4, 3))).toBeCloseTo(1);
  expect(similarity(inOrder(0, 1, 2, 3, 4), inOrder(0, 1, 3, 2, 4))).toBeCloseTo(2 / 3);
});
