import { Codes, Overlay, type Raster, scoped, Signals } from '../../kernels/index.ts';
import { during, type Tile } from '../contract/method.ts';
import type { SignalList } from './signal-list.ts';
import type { Transform } from './transform.ts';

/** Zeroes most of one signal's coefficients, and says how many are left. */
export type Sparsify = (codes: Codes, row: number) => number;

/** Some signals, and how they are made sparse. */
export interface Coding {
  readonly list: SignalList;
  readonly transform: Transform;
  readonly sparsify: Sparsify;
}

export const BATCH = 64;

export function hardThreshold(limit: number): Sparsify {
  return (codes, row) => codes.dropBelow(row, limit);
}

/** Hands over the listed signals a batch at a time, with the index of the batch's first. */
export function inBatches(
  raster: Raster,
  tile: Tile,
  list: SignalList,
  work: (signals: Signals, first: number) => void,
): void {
  scoped(() => {
    const signals = new Signals(BATCH, list.shape);
    for (let first = 0; first < list.count; first += BATCH) {
      if (first % (16 * BATCH) === 0) tile.progress.report(first / list.count);
      work(signals.gather(raster, list.range(first, BATCH).positions), first);
    }
  });
}

/**
 * Codes the signals, and shows the transform their codes for its next update. With an `overlay`,
 * what the codes stand for is added to it.
 */
export function encode(raster: Raster, tile: Tile, coding: Coding, overlay?: Overlay): void {
  const { list, transform, sparsify } = coding;
  scoped(() => {
    const codes = new Codes(BATCH, transform.atoms.rows);
    inBatches(raster, tile, list, (signals) => {
      codes.product(signals, transform.analysis);
      for (let row = 0; row < signals.count; row++) {
        // A sparser code lets less noise through.
        signals.weights.put(row, 1 / (1 + sparsify(codes, row)));
        signals.correlate(row, codes, transform.correlation);
        if (overlay) signals.decode(row, codes, transform.atoms);
      }
      overlay?.add(signals);
    });
  });
}

/** Replaces the raster by the mean of its signals' sparse approximations. */
export function approximate(raster: Raster, tile: Tile, codings: readonly Coding[]): void {
  scoped(() => {
    const overlay = new Overlay(raster, codings[0].list.shape.patch);
    const total = codings.reduce((sum, { list }) => sum + list.count, 0);
    let done = 0;
    for (const coding of codings) {
      const part = during(tile, done / total, (done += coding.list.count) / total);
      encode(raster, part, coding, overlay);
    }
    overlay.finish(raster);
  });
}
