import { Matrix, type Vector } from './matrix.ts';
import { roundUp, wasm } from './runtime.ts';

/** The function zᵀ·square·z + linear·z + constant, or the sums of z·zᵀ, z and 1 that it acts on. */
export interface Quadratic {
  /** Symmetric. */
  readonly square: Matrix;
  readonly linear: Vector;
  readonly constant: number;
}

/**
 * Each row packs the moments of some vectors, or a quadratic function. The product of the two is
 * the function's sum over the vectors, in half the work of applying it to one of them.
 */
export class Moments extends Matrix {
  /** Where the packed square ends in a row. */
  private readonly half: number;

  constructor(
    rows: number,
    readonly size: number,
  ) {
    const padded = roundUp(size, 4);
    let half = 0;
    for (let i = 0; i < size; i++) half += padded - (i & ~3);
    super(rows, half + padded + 1);
    this.half = half;
  }

  /** Takes the moments of the rows of `vectors`. */
  measure(row: number, vectors: Matrix): void {
    wasm.packMoments(
      this.pointer + 4 * row * this.stride,
      vectors.pointer,
      vectors.rows,
      this.size,
    );
  }

  setFunction(row: number, { square, linear, constant }: Quadratic): void {
    const [packed, entries, { stride }] = [this.values, square.values, square];
    for (let i = 0, at = row * this.stride; i < this.size; i++) {
      // An entry beyond the diagonal's vector stands for its mirror image too.
      for (let j = i & ~3; j < stride; j++) {
        packed[at++] = (j > (i | 3) ? 2 : 1) * entries[i * stride + j];
      }
    }
    for (let i = 0; i < this.size; i++) this.set(row, this.half + i, linear.at(i));
    this.set(row, this.columns - 1, constant);
  }

  /** How many vectors a row of moments holds. */
  count(row: number): number {
    return this.get(row, this.columns - 1);
  }

  /** Writes a row's Σ z·zᵀ and Σ z. */
  unpack(row: number, { square, linear }: Omit<Quadratic, 'constant'>): void {
    const [packed, entries, { stride }] = [this.values, square.values, square];
    for (let i = 0, at = row * this.stride; i < this.size; i++) {
      for (let j = i & ~3; j < stride; j++) {
        entries[i * stride + j] = entries[j * stride + i] = packed[at++];
      }
    }
    for (let i = 0; i < this.size; i++) linear.put(i, this.get(row, this.half + i));
  }
}
