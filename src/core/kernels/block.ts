import { allocate, floats, wasm } from './runtime.ts';

/** A run of floats in kernel memory, zero at first, that lives until its `scoped` call ends. */
export class Block {
  readonly pointer: number;
  readonly bytes: number;

  /** `length` is a multiple of four. The `slack` after it may be read, but holds nothing. */
  constructor(length: number, slack = 0) {
    this.pointer = allocate(length + slack);
    this.bytes = 4 * length;
  }

  /** A view, padding included, that is good until the next allocation. */
  get values(): Float32Array {
    return floats.subarray(this.pointer / 4, (this.pointer + this.bytes) / 4);
  }

  /** Sets this to a·x + b·y. Either may be this. */
  mix(a: number, x: Block, b: number, y: Block): this {
    wasm.mix(this.pointer, a, x.pointer, b, y.pointer, this.bytes);
    return this;
  }

  /** Sets this to x·y, value by value. Either may be this. */
  multiply(x: Block, y: Block): this {
    wasm.multiplyEach(this.pointer, x.pointer, y.pointer, this.bytes);
    return this;
  }

  /** Sets this to x / y, value by value. Either may be this. */
  divide(x: Block, y: Block): this {
    wasm.divideEach(this.pointer, x.pointer, y.pointer, this.bytes);
    return this;
  }

  /** Sets this to x + `shift`, held from `low` to `high`. */
  shift(x: Block, shift: number, low = -Infinity, high = Infinity): this {
    wasm.shiftWithin(this.pointer, x.pointer, shift, low, high, this.bytes);
    return this;
  }

  squareRoot(): this {
    wasm.squareRoot(this.pointer, this.bytes);
    return this;
  }

  scale(factor: number): this {
    return this.mix(factor, this, 0, this);
  }

  copy(source: Block): this {
    floats.copyWithin(this.pointer / 4, source.pointer / 4, (source.pointer + this.bytes) / 4);
    return this;
  }

  fill(value: number): this {
    floats.fill(value, this.pointer / 4, (this.pointer + this.bytes) / 4);
    return this;
  }

  /** Raises e to each value, the padding too. */
  exponentiate(): this {
    wasm.exponential(this.pointer, this.pointer, this.bytes);
    return this;
  }

  dot(other: Block): number {
    return wasm.dot(this.pointer, other.pointer, this.bytes);
  }
}
