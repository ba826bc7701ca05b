import { Block } from './block.ts';
import { dctMatrix } from './dct.ts';
import { Matrix, type Vector } from './matrix.ts';
import type { Raster } from './raster.ts';
import { wasm } from './runtime.ts';

/** Where a block starts along one side, and how much each of its pixels counts there. */
export interface BlockSpan {
  readonly start: number;
  readonly window: Vector;
}

export interface Shrinking {
  /** The power that each frequency is expected to have, as a multiple of `scale`. */
  readonly prior: BlockSpectra;
  readonly scale: number;
  /** The variance of the noise, above zero. */
  readonly noise: number;
  /** The share of the first estimate's own uncertainty that counts as power. */
  readonly doubt: number;
}

/** The DCT of one square block in each of `depth` frames. The side is a multiple of four. */
export class BlockSpectra extends Block {
  private readonly atoms: Matrix;
  private readonly turnedAtoms: Matrix;
  private readonly halfway: Matrix;
  private readonly pixels: Matrix;
  private readonly scratch: Block;

  constructor(
    readonly side: number,
    readonly depth: number,
  ) {
    super(side * side * depth);
    this.atoms = dctMatrix(side);
    this.turnedAtoms = this.atoms.transposed();
    this.halfway = new Matrix(side, side);
    this.pixels = new Matrix(side, side);
    this.scratch = new Block(2 * side * side + 4 * side + 8);
  }

  /** Becomes the spectra of the block that starts at (x, y). */
  transform(raster: Raster, x: number, y: number): this {
    const { atoms, turnedAtoms, halfway } = this;
    for (let z = 0; z < this.depth; z++) {
      this.product(halfway.pointer, raster.address(x, y, z), turnedAtoms.pointer, raster.stride);
      this.product(this.frame(z), atoms.pointer, halfway.pointer);
    }
    return this;
  }

  /** Adds the blocks whose spectra these are to a raster. */
  addTo(raster: Raster, column: BlockSpan, row: BlockSpan): void {
    const { atoms, turnedAtoms, halfway, pixels } = this;
    for (let z = 0; z < this.depth; z++) {
      this.product(halfway.pointer, this.frame(z), atoms.pointer);
      this.product(pixels.pointer, turnedAtoms.pointer, halfway.pointer);
      const out = raster.address(column.start, row.start, z);
      const [along, down] = [column.window.pointer, row.window.pointer];
      wasm.addWindowed(out, 4 * raster.stride, pixels.pointer, this.side, along, down);
    }
  }

  /** Σ weight·coefficient². */
  energy(weights: Block): number {
    return wasm.weightedEnergy(this.pointer, weights.pointer, this.bytes);
  }

  /** A Wiener filter, which keeps the first frame's mean. Returns the mean of its gains. */
  shrink(pilot: BlockSpectra, { prior, scale, noise, doubt }: Shrinking): number {
    const { side, depth, scratch } = this;
    let gains = 0;
    for (let z = 0; z < depth; z++) {
      const [own, guide, power] = [this.frame(z), pilot.frame(z), prior.frame(z)];
      gains += wasm.shrinkBlock(
        own,
        guide,
        power,
        scale,
        noise,
        doubt,
        z === 0,
        side,
        scratch.pointer,
      );
    }
    return gains / (side * side * depth);
  }

  private frame(z: number): number {
    return this.pointer + 4 * z * this.side * this.side;
  }

  private product(out: number, a: number, b: number, aStride = this.side): void {
    const { side } = this;
    wasm.multiply(out, a, 4 * aStride, 4, b, side, side, side, false);
  }
}
