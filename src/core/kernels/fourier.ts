import { Block } from './block.ts';
import { Vector } from './matrix.ts';
import { floats, wasm } from './runtime.ts';

/** A square of complex numbers, whose side is a power of two and at least 4. */
export class ComplexSquare extends Block {
  private readonly scratch: Block;
  private readonly twiddles: Vector;

  constructor(readonly size: number) {
    super(2 * size * size);
    this.scratch = new Block(2 * size * size);
    this.twiddles = new Vector(2 * size);
    for (let k = 0; k < size; k++) {
      this.twiddles.put(2 * k, Math.cos((2 * Math.PI * k) / size));
      this.twiddles.put(2 * k + 1, -Math.sin((2 * Math.PI * k) / size));
    }
  }

  get(row: number, column: number): [real: number, imaginary: number] {
    const index = this.index(row, column);
    return [floats[index], floats[index + 4]];
  }

  set(row: number, column: number, real: number, imaginary = 0): void {
    const index = this.index(row, column);
    floats[index] = real;
    floats[index + 4] = imaginary;
  }

  /** Becomes its unscaled DFT, transposed: a row then holds one horizontal frequency. */
  transform(): this {
    wasm.fft(this.pointer, this.scratch.pointer, this.size, this.twiddles.pointer);
    return this;
  }

  private index(row: number, column: number): number {
    return this.pointer / 4 + 2 * (row * this.size + (column & ~3)) + (column & 3);
  }
}
