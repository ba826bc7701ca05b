import type { Matrix } from './matrix.ts';
import { wasm } from './runtime.ts';

/** Adds a multiple of a row of `source` to a row of `target`, which is as wide. */
export function addRow(
  target: Matrix,
  to: number,
  factor: number,
  source: Matrix,
  from: number,
): void {
  const bytes = 4 * target.stride;
  const start = target.pointer + to * bytes;
  wasm.mix(start, 1, start, factor, source.pointer + from * bytes, bytes);
}

export function rowEnergy({ pointer, stride }: Matrix, row: number): number {
  const start = pointer + 4 * row * stride;
  return wasm.dot(start, start, 4 * stride);
}
