import { Matrix } from './matrix.ts';
import { scoped } from './runtime.ts';

const MOST_STEPS = 40;

/**
 * Replaces A = U·Σ·Vᵀ, whose rows are independent, by U·Vᵀ: the nearest matrix with orthonormal
 * rows. `smallest` is a guess at the least singular value, and changes only the time taken.
 *
 * The Newton-Schulz iteration needs nothing but products. It is scaled as by Chen and Chow (2014).
 */
export function orthonormalise(a: Matrix, smallest: number): Matrix {
  return scoped(() => {
    const { rows, columns } = a;
    const [turned, gram] = [new Matrix(columns, rows), new Matrix(rows, rows)];
    const next = new Matrix(rows, columns);
    // A little over the largest singular value, which a scaled step would otherwise send to 0.
    const largest = 1.01 * Math.sqrt(a.dot(a));
    let least = Math.min(smallest / largest, 1);
    a.scale(1 / largest);
    for (let step = 0, error = Infinity; step < MOST_STEPS && error > 1e-3; step++) {
      gram.gram(turned.transpose(a)).addToDiagonal(-1);
      error = Math.sqrt(gram.dot(gram));
      const gain = error > 0.1 ? Math.min(Math.sqrt(3 / (1 + least + least ** 2)), 1.7) : 1;
      gram.scale(-0.5 * gain ** 3).addToDiagonal(1.5 * gain - 0.5 * gain ** 3);
      a.copy(next.product(gram, a));
      least = 0.5 * gain * least * (3 - (gain * least) ** 2);
    }
    return a;
  });
}
