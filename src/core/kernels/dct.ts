import { Matrix } from './matrix.ts';
import { Raster } from './raster.ts';
import { allocate, integers, scoped, wasm } from './runtime.ts';

/** The orthonormal DCT of blocks with the given sides, slowest first. Its rows are the atoms. */
export function dctMatrix(...sides: number[]): Matrix {
  const size = sides.reduce((product, side) => product * side, 1);
  return Matrix.from(size, size, (frequency, sample) =>
    sides.reduceRight((entry, side) => {
      const k = frequency % side;
      const i = sample % side;
      frequency = (frequency - k) / side;
      sample = (sample - i) / side;
      return entry * Math.sqrt((k ? 2 : 1) / side) * Math.cos((Math.PI * (i + 0.5) * k) / side);
    }, 1),
  );
}

export interface SlidingBlocks {
  /** Where the 8×8 blocks start. Together they must cover the frame. */
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly threshold: number;
}

/** Drops each block's small DCT coefficients, and averages the blocks, sparse ones above others. */
export function thresholdDct(noisy: Raster, { columns, rows, threshold }: SlidingBlocks): Raster {
  const sums = new Raster(noisy);
  return scoped(() => {
    const weights = new Raster(noisy);
    const scratch = allocate(17 * noisy.stride);
    const starts = allocate(columns.length);
    integers.set(columns, starts / 4);
    for (let z = 0; z < noisy.depth; z++) {
      for (const y of rows) {
        wasm.thresholdBand(
          sums.address(0, y, z),
          weights.address(0, y, z),
          noisy.address(0, y, z),
          4 * noisy.stride,
          starts,
          columns.length,
          threshold,
          scratch,
        );
      }
    }
    return sums.normalise(weights);
  });
}
