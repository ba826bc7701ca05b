import type { Weights } from '../contract/learning.ts';

/** The rows of a table of weights, each brought to unit length. */
export function readAtoms(
  weights: Weights,
  name: string,
  count: number,
  area: number,
): Float32Array[] {
  const values = weights.tensor(name, [count, area]);
  return Array.from({ length: count }, (_, row) =>
    toUnitLength(values.slice(row * area, (row + 1) * area)),
  );
}

/** In place. Zeros stay as they are. */
export function toUnitLength(values: Float32Array): Float32Array {
  const length = Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0)) || 1;
  for (let at = 0; at < values.length; at++) values[at] /= length;
  return values;
}
