import { expect, it } from 'vitest';
import { Pursuit, scoped } from '../../src/core/kernels/index.ts';
import {
  describeKernels,
  expectClose,
  randomTable,
  sum,
  times,
  toMatrix,
  transposed,
} from './reference.ts';

const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
const unit = (a) => a.map((value) => value / Math.sqrt(dot(a, a)));
const without = (a, direction) => a.map((value, i) => value - dot(a, direction) * direction[i]);

/** By Gram-Schmidt on the whole dictionary. */
function plainPursuit(dictionary, signal, count) {
  const atoms = [];
  for (let best = 0, rest = dictionary; atoms.push(best) <= count;) {
    const direction = unit(rest[best]);
    signal = without(signal, direction);
    rest = rest.map((atom) => without(atom, direction));
    const gains = rest.map((atom, k) => (atoms.includes(k) ? 0 : dot(unit(atom), signal) ** 2));
    best = gains.indexOf(Math.max(...gains));
  }
  return { atoms: atoms.slice(0, count), residual: signal };
}

function codeOf(dictionary, signal, { most, leastGain = 0, favoured }) {
  return scoped(() => {
    const pursuit = new Pursuit(toMatrix(times(dictionary, transposed(dictionary))), most);
    if (favoured) pursuit.favour.put(favoured, 1e4);
    pursuit.products.values.set(dictionary.map((atom) => dot(atom, signal)));
    return pursuit.code(leastGain);
  });
}

describeKernels('matching pursuit', () => {
  const dictionary = randomTable(70, 24).map(unit);
  const [signal] = randomTable(1, 24, 1);

  it('takes the atoms that lower the residual most, and fits them by least squares', () => {
    const expected = plainPursuit(dictionary, signal, 9);
    const { atoms, amounts } = codeOf(dictionary, signal, { most: 9 });
    expect(atoms).toEqual(expected.atoms);
    const [fit] = times(
      [amounts],
      atoms.map((atom) => dictionary[atom]),
    );
    expectClose(
      signal.map((value, i) => value - fit[i]),
      expected.residual,
      1e-4,
    );
  });

  it('stops when the next atom gains too little', () => {
    const sparse = signal.map(
      (noise, i) => 9 * dictionary[31][i] - 5 * dictionary[69][i] + noise / 100,
    );
    expect(codeOf(dictionary, sparse, { most: 9, leastGain: 1 }).atoms).toEqual([0, 31, 69]);
  });

  it('prefers a favoured atom', () => {
    expect(codeOf(dictionary, signal, { most: 2, favoured: 17 }).atoms).toEqual([0, 17]);
  });

  it('takes no atom that those before it span', () => {
    const [a, b] = dictionary;
    const dependent = [a, b, unit(a.map((value, i) => value + b[i])), a];
    expect(codeOf(dependent, signal, { most: 4 }).atoms).toHaveLength(2);
  });
});
