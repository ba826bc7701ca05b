import type { Matrix, Vector } from './matrix.ts';
import { wasm } from './runtime.ts';

/** Turns each row of log likelihoods into posteriors. The columns must be a multiple of four. */
export function softmaxRows(matrix: Matrix, logPriors: Vector): Matrix {
  const bytes = 4 * matrix.stride;
  for (let row = 0; row < matrix.rows; row++) {
    wasm.softmax(matrix.pointer + row * bytes, logPriors.pointer, bytes);
  }
  return matrix;
}
