import type { Random } from '../random.ts';
import { Matrix } from './matrix.ts';
import { floats, scoped, wasm } from './runtime.ts';

export interface Clustering {
  readonly count: number;
  readonly rounds: number;
  readonly random: Random;
}

/** Points are compared this many at a time, so that their products stay in the cache. */
const BATCH = 128;

/** Lloyd's algorithm on the rows of `points`, from random rows. Returns one centre in each row. */
export function kMeans(points: Matrix, { count, rounds, random }: Clustering): Matrix {
  const centres = new Matrix(count, points.columns);
  const bytes = 4 * points.stride;
  const blend = (centre: number, point: number, share: number): void => {
    const target = centres.pointer + centre * bytes;
    wasm.mix(target, 1 - share, target, share, points.pointer + point * bytes, bytes);
  };
  for (let centre = 0; centre < count; centre++) blend(centre, random.below(points.rows), 1);
  for (let round = 0; round < rounds; round++) {
    // A running mean, so a centre that has lost all its points stays where it was.
    const members = new Int32Array(count);
    nearestRows(points, centres).forEach((centre, point) =>
      blend(centre, point, 1 / ++members[centre]),
    );
  }
  return centres;
}

/** For each row of `points`, the row of `centres` that is nearest to it. */
export function nearestRows(points: Matrix, centres: Matrix): Int32Array {
  return scoped(() => {
    const turned = centres.transposed();
    const batch = new Matrix(BATCH, points.columns);
    const products = new Matrix(BATCH, centres.rows);
    const halfEnergies = Float32Array.from({ length: centres.rows }, (_, row) => {
      const start = centres.pointer + 4 * row * centres.stride;
      return wasm.dot(start, start, 4 * centres.stride) / 2;
    });
    const labels = new Int32Array(points.rows);
    for (let first = 0; first < points.rows; first += BATCH) {
      const end = Math.min(first + BATCH, points.rows);
      const start = points.pointer / 4;
      floats.copyWithin(
        batch.pointer / 4,
        start + first * points.stride,
        start + end * points.stride,
      );
      const { values, stride } = products.product(batch, turned);
      for (let point = first; point < end; point++) {
        // ‖p − c‖² is least where p·c − ½‖c‖² is greatest.
        let best = -Infinity;
        for (let centre = 0; centre < centres.rows; centre++) {
          const score = values[(point - first) * stride + centre] - halfEnergies[centre];
          if (score <= best) continue;
          best = score;
          labels[point] = centre;
        }
      }
    }
    return labels;
  });
}
