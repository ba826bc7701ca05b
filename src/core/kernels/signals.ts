import { Matrix, Vector } from './matrix.ts';
import { Raster } from './raster.ts';
import { allocate, integers, wasm } from './runtime.ts';

/** A signal is `slices` patches end to end. Its length must be a multiple of four. */
export interface SignalShape {
  readonly patch: number;
  readonly slices: number;
}

/** A batch of signals, one in each row. */
export class Signals extends Matrix {
  /** How many rows are in use. */
  count = 0;
  /** What each signal counts for when it is put back. */
  readonly weights: Vector;
  private readonly levels: Vector;
  /** The first slices of all the signals, then the second, and so on. */
  private readonly positions: number;

  constructor(
    capacity: number,
    readonly shape: SignalShape,
  ) {
    super(capacity, shape.slices * shape.patch ** 2);
    this.weights = new Vector(capacity);
    this.levels = new Vector(capacity);
    this.positions = allocate(capacity * shape.slices);
  }

  /** Takes the patches at `positions`, signal after signal, and sets each signal's mean aside. */
  gather(raster: Raster, positions: Int32Array): this {
    const { patch, slices } = this.shape;
    const [bytes, stride] = [4 * this.stride, 4 * raster.stride];
    const count = (this.count = positions.length / slices);
    for (let slice = 0; slice < slices; slice++) {
      const [start, listed] = this.slice(slice);
      for (let i = 0; i < count; i++) integers[listed / 4 + i] = positions[i * slices + slice];
      wasm.gather(start, bytes, raster.pointer, stride, listed, count, patch);
    }
    for (let row = 0; row < count; row++) {
      this.levels.put(row, wasm.removeLevel(this.pointer + row * bytes, bytes));
    }
    return this;
  }

  /** Adds the outer product of a signal's code and the signal to `sums`. */
  correlate(row: number, codes: Codes, sums: Matrix): void {
    const [bytes, codeBytes] = [4 * this.stride, 4 * codes.stride];
    const [signal, code] = [this.pointer + row * bytes, codes.pointer + row * codeBytes];
    wasm.correlateCode(signal, bytes, code, codeBytes, sums.pointer);
  }

  /** Replaces a signal by what its code makes of the rows of `atoms`, with its mean restored. */
  decode(row: number, codes: Codes, atoms: Matrix): void {
    const [bytes, codeBytes] = [4 * this.stride, 4 * codes.stride];
    const [signal, code] = [this.pointer + row * bytes, codes.pointer + row * codeBytes];
    wasm.combineAtoms(signal, bytes, code, codeBytes, atoms.pointer, this.levels.at(row));
  }

  /** Where a slice starts in the first row, and where its positions are listed. */
  slice(index: number): [start: number, positions: number] {
    const area = this.shape.patch ** 2;
    return [this.pointer + 4 * index * area, this.positions + 4 * index * this.rows];
  }
}

/** The coefficients of a batch of signals, one signal's in each row. */
export class Codes extends Matrix {
  /** Hard thresholding at a positive `limit`. Returns how many entries are left. */
  dropBelow(row: number, limit: number): number {
    return wasm.dropBelow(this.pointer + 4 * row * this.stride, 4 * this.stride, limit);
  }

  /**
   * Keeps the fewest entries that bring the squared error within `budget`, and at `most` so many.
   * Returns their number, plus a fraction that rises with the error.
   */
  dropWithin(row: number, budget: number, most = this.columns): number {
    return wasm.dropWithin(this.pointer + 4 * row * this.stride, 4 * this.stride, budget, most);
  }
}

/** Lays decoded signals back in their places, and takes their weighted mean at each pixel. */
export class Overlay {
  private readonly sums: Raster;
  private readonly weights: Raster;
  private readonly window: Matrix;
  private readonly noMean: Vector;

  constructor(like: Raster, patch: number) {
    this.sums = new Raster(like);
    this.weights = new Raster(like);
    this.window = Matrix.from(patch, patch, () => 1);
    this.noMean = new Vector(patch * patch);
  }

  add(signals: Signals): void {
    for (let slice = 0; slice < signals.shape.slices; slice++) {
      const [start, positions] = signals.slice(slice);
      wasm.scatter(
        this.sums.pointer,
        this.weights.pointer,
        4 * this.sums.stride,
        start,
        4 * signals.stride,
        this.noMean.pointer,
        signals.weights.pointer,
        positions,
        signals.count,
        this.window.pointer,
        signals.shape.patch,
      );
    }
  }

  /** Writes the means to `out`. Where no patch fell, `out` keeps its value. */
  finish(out: Raster): void {
    out.copy(this.sums.normalise(this.weights, out));
  }
}
