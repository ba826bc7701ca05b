import { indices } from './statistics.ts';

/** Beside the sums of squares, so that a term that the rows do not pin down comes out near 0. */
const RIDGE = 1e-6;

/** The factors of the rows' terms that best give the values, from the normal equations. */
export function leastSquares(
  rows: readonly (readonly number[])[],
  values: ArrayLike<number>,
  weights?: readonly number[],
): number[] {
  const count = rows[0].length;
  const system = indices(count).map(() => new Float64Array(count + 1));
  rows.forEach((row, at) => {
    for (let i = 0; i < count; i++) {
      const term = (weights?.[at] ?? 1) * row[i];
      for (let j = 0; j < count; j++) system[i][j] += term * row[j];
      system[i][count] += term * values[at];
    }
  });
  system.forEach((pivot, i) => {
    pivot[i] += RIDGE;
    for (const row of system.filter((other) => other !== pivot)) {
      const factor = row[i] / pivot[i];
      pivot.forEach((entry, j) => (row[j] -= factor * entry));
    }
  });
  return system.map((row, i) => row[count] / row[i]);
}
