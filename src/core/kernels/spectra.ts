// Work in 8×8 DCT blocks. Frequency u across and v down is number 8u + v.
import type { Point } from '../geometry.ts';
import { Block } from './block.ts';
import type { Raster } from './raster.ts';
import { roundUp, scoped, wasm } from './runtime.ts';

const SIDE = 8;
const STEP = SIDE / 2;

/** The 64 coefficients of each block in turn. `starts` count the samples of rows of `width`. */
export function blockSpectra(
  samples: Float32Array,
  width: number,
  starts: readonly number[],
): Float32Array {
  return scoped(() => {
    const [source, spectra] = [new Block(samples.length), new Block(starts.length * SIDE ** 2)];
    source.values.set(samples);
    starts.forEach((start, block) =>
      wasm.transformBlock(
        spectra.pointer + 4 * SIDE ** 2 * block,
        source.pointer + 4 * start,
        4 * width,
      ),
    );
    return spectra.values.slice();
  });
}

/** Blocks that overlap by half, on a grid that hangs on the image's corner, so that tiles agree. */
export class BlockGrid {
  /** Where each band of blocks starts, in any raster of this shape. */
  private readonly bands: number[] = [];
  private readonly across: number;
  private readonly stride: number;

  constructor(raster: Raster, origin: Point) {
    const left = -origin.x & (STEP - 1);
    this.across = Math.max(Math.floor((raster.width - left) / STEP) - 1, 0);
    this.stride = 4 * raster.stride;
    for (let z = 0; z < raster.depth; z++) {
      for (let y = -origin.y & (STEP - 1); y + SIDE <= raster.height; y += STEP) {
        this.bands.push(raster.position(left, y, z));
      }
    }
  }

  /** Adds `source` to `out`, with a gain for each frequency. */
  addFiltered(out: Raster, source: Raster, gains: readonly number[]): void {
    this.forEachBand(gains, (at, table) =>
      wasm.addFiltered(out.pointer + at, source.pointer + at, this.stride, this.across, table),
    );
  }

  /** A number for each block: its power, with a weight for each frequency. */
  weigh(source: Raster, weights: readonly number[]): Block {
    const powers = new Block(roundUp(this.bands.length * this.across, 4));
    this.forEachBand(weights, (at, table, first) =>
      wasm.weighBlocks(
        powers.pointer + first,
        source.pointer + at,
        this.stride,
        this.across,
        table,
      ),
    );
    return powers;
  }

  /** Improves an estimate in place, by the noise's own spectrum. See `correctBlocks`. */
  correct(estimate: Raster, noisy: Raster, { precisions, tolerances, share }: Correction): void {
    scoped(() => {
      const pilot = estimate.clone();
      this.forEachBand(precisions, (at, table, first) =>
        wasm.correctBlocks(
          estimate.pointer + at,
          noisy.pointer + at,
          pilot.pointer + at,
          this.stride,
          this.across,
          table,
          tolerances.pointer + first,
          share,
        ),
      );
    });
  }

  /** `first` is the band's place, in bytes, among numbers of which each block has one. */
  private forEachBand(
    byFrequency: readonly number[],
    visit: (position: number, table: number, first: number) => void,
  ): void {
    scoped(() => {
      const table = new Block(SIDE ** 2);
      table.values.set(byFrequency);
      this.bands.forEach((at, band) => visit(at, table.pointer, 4 * band * this.across));
    });
  }
}

interface Correction {
  /** One over the noise's variance, for each frequency. */
  readonly precisions: readonly number[];
  /** For each block, how many times the noise's power may have been removed from it. */
  readonly tolerances: Block;
  /** How far to move towards the Wiener filter, from 0 to 1. */
  readonly share: number;
}
