import type { Samples } from '../image/picture.ts';
import { arrayTypeOf } from '../image/samples.ts';
import type { ArraySpec } from './array-metadata.ts';
import type { ZarrArray } from './array.ts';
import { blockOf, blocksIn, cellsBetween, cellsIn, offsetIn, sizeOf, stridesOf } from './cells.ts';
import { type Target, writeArrayFile } from './write-array.ts';

/** Writers round a halved size up or down, and few use a factor that is not whole. */
function factorOf(larger: number, smaller: number): number {
  const fits = (factor: number): boolean => Math.abs(larger / factor - smaller) < 1;
  return [1, 2, Math.round(larger / smaller)].find(fits) ?? larger / smaller;
}

/** Each sample is the mean of those that it covers. The larger level is read a chunk at a time. */
async function shrinkChunk(above: ZarrArray, spec: ArraySpec, cell: number[]): Promise<Samples> {
  const { shape: aboveShape, chunk: aboveChunk, fill } = above.spec;
  const factors = spec.shape.map((size, axis) => factorOf(aboveShape[axis], size));
  const corner = cell.map((at, axis) => at * spec.chunk[axis]);
  const from = corner.map((at, axis) => Math.ceil(at * factors[axis]));
  const to = corner.map((at, axis) =>
    Math.min(
      Math.ceil(Math.min(at + spec.chunk[axis], spec.shape[axis]) * factors[axis]),
      aboveShape[axis],
    ),
  );
  const strides = stridesOf(spec.chunk);
  // Along each axis, where each sample of the larger level goes.
  const places = from.map((start, axis) =>
    Int32Array.from({ length: to[axis] - start }, (_, step) => {
      const at = Math.floor((start + step) / factors[axis]) - corner[axis];
      return Math.min(Math.max(at, 0), spec.chunk[axis] - 1) * strides[axis];
    }),
  );
  const [sums, counts] = [
    new Float64Array(sizeOf(spec.chunk)),
    new Uint32Array(sizeOf(spec.chunk)),
  ];
  const last = from.length - 1;
  for (const source of cellsBetween(blockOf(from, aboveChunk), blocksIn(to, aboveChunk))) {
    const chunk = await above.readChunk(source);
    const start = source.map((at, axis) => Math.max(at * aboveChunk[axis], from[axis]));
    const end = source.map((at, axis) => Math.min((at + 1) * aboveChunk[axis], to[axis]));
    const columns = places[last].subarray(start[last] - from[last], end[last] - from[last]);
    for (const row of cellsBetween(start.slice(0, last), end.slice(0, last))) {
      const place = row.reduce((sum, at, axis) => sum + places[axis][at - from[axis]], 0);
      const read = offsetIn([...row, start[last]], aboveChunk);
      for (let x = 0; x < columns.length; x++) {
        const value = chunk ? chunk.samples[read + x] : fill;
        if (Number.isNaN(value)) continue;
        sums[place + columns[x]] += value;
        counts[place + columns[x]]++;
      }
    }
  }
  const samples = new (arrayTypeOf(spec.sampleType))(sums.length);
  const isWhole = spec.sampleType.kind !== 'float';
  for (let at = 0; at < samples.length; at++) {
    const mean = sums[at] / counts[at];
    samples[at] = isWhole ? (counts[at] ? Math.round(mean) : spec.fill) : mean;
  }
  return samples;
}

/** `above` is an array that we wrote, so its chunks are in C's order. */
export async function writeLevel(above: ZarrArray, target: Target): Promise<void> {
  const { spec } = target;
  for (const cell of cellsIn(blocksIn(spec.shape, spec.shard ?? spec.chunk)))
    await writeArrayFile(target, cell, (inner) => shrinkChunk(above, spec, inner));
}
