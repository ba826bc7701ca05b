import { Block } from './block.ts';
import { floats, roundUp, wasm } from './runtime.ts';

/** Stored by rows, and padded with zeros to multiples of four both ways. */
export class Matrix extends Block {
  /** Floats from one row to the next. */
  readonly stride: number;

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    super(roundUp(rows, 4) * roundUp(columns, 4));
    this.stride = roundUp(columns, 4);
  }

  static from(
    rows: number,
    columns: number,
    entry: (row: number, column: number) => number,
  ): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) matrix.set(row, column, entry(row, column));
    }
    return matrix;
  }

  get(row: number, column: number): number {
    return floats[this.pointer / 4 + row * this.stride + column];
  }

  set(row: number, column: number, value: number): void {
    floats[this.pointer / 4 + row * this.stride + column] = value;
  }

  /** Sets this to A·B, over B's first `rank` rows. Neither may be this. */
  product(a: Matrix, b: Matrix, rank = b.rows): this {
    if (rank === 0) return this.fill(0);
    wasm.multiply(
      this.pointer,
      a.pointer,
      4 * a.stride,
      4,
      b.pointer,
      a.rows,
      rank,
      b.columns,
      false,
    );
    return this;
  }

  /** Sets this to Aᵀ·B, over the first `rank` rows of both. Neither may be this. */
  transposedProduct(a: Matrix, b: Matrix, rank = b.rows): this {
    if (rank === 0) return this.fill(0);
    const step = 4 * a.stride;
    wasm.multiply(this.pointer, a.pointer, 4, step, b.pointer, a.columns, rank, b.columns, a === b);
    return this;
  }

  /** Sets this to Aᵀ·A, over A's first `rank` rows. */
  gram(a: Matrix, rank = a.rows): this {
    return this.transposedProduct(a, a, rank);
  }

  /** Sets this to Aᵀ, which may not be this. */
  transpose(a: Matrix): this {
    wasm.transpose(this.pointer, a.pointer, a.rows, a.columns);
    return this;
  }

  transposed(): Matrix {
    return new Matrix(this.columns, this.rows).transpose(this);
  }

  trace(): number {
    return wasm.addToDiagonal(this.pointer, this.rows, 0);
  }

  addToDiagonal(value: number): this {
    wasm.addToDiagonal(this.pointer, this.rows, value);
    return this;
  }

  scaleRow(row: number, factor: number): void {
    const start = this.pointer + 4 * row * this.stride;
    wasm.mix(start, factor, start, 0, start, 4 * this.stride);
  }
}

/** A matrix of one row. */
export class Vector extends Matrix {
  constructor(readonly length: number) {
    super(1, length);
  }

  at(index: number): number {
    return this.get(0, index);
  }

  put(index: number, value: number): void {
    this.set(0, index, value);
  }
}
