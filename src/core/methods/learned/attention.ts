import { type Features, Matrix, scoped, softmaxRows, Vector } from '../../kernels/index.ts';

/** The dot product of each query, by rows, with each key, by columns. */
export function dotProducts(queries: Matrix, keys: Matrix): Matrix {
  const products = new Matrix(queries.rows, keys.rows);
  return scoped(() => products.product(queries, keys.transposed()));
}

/** Turns each row of logits into shares of 1, after adding the offset of each column. */
export function softmax(logits: Matrix, offset: (column: number) => number = () => 0): Matrix {
  return scoped(() => {
    const offsets = new Vector(logits.columns).fill(-Infinity);
    for (let column = 0; column < logits.columns; column++) offsets.put(column, offset(column));
    return softmaxRows(logits, offsets);
  });
}

/** Replaces each position by a mean of all, weighed by its row of `shares`. */
export function attend(shares: Matrix, values: Features): Features {
  return values.clone().product(shares, values);
}
