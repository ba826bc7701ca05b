import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { apart } from '../codecs/apart.ts';
import type { Samples } from '../image/picture.ts';
import { encodeSamples } from '../image/stored-samples.ts';
import { uintLE } from '../io/bytes.ts';
import type { ArraySpec } from './array-metadata.ts';
import { blocksIn, cellsBetween, offsetIn, sizeOf } from './cells.ts';
import { crc32c } from './compressors.ts';
import * as tasks from './tasks.ts';

const tasksApart = apart<typeof tasks>();

/** A larger chunk would keep our thread busy for long enough to notice. */
const LARGE_CHUNK_BYTES = 2 ** 21;

/** An array that is being written. */
export interface Target {
  readonly folder: string;
  readonly spec: ArraySpec;
  readonly signal?: AbortSignal;
}

/** The samples of a whole chunk, in C's order, by its indices. Nothing, if it is all fill. */
type ChunkMaker = (cell: number[]) => Promise<Samples | undefined>;

function isAllFill(samples: Samples, fill: number): boolean {
  for (let at = 0; at < samples.length; at++) if (!Object.is(samples[at], fill)) return false;
  return true;
}

async function encode({ spec, signal }: Target, samples: Samples): Promise<Uint8Array> {
  const bytes = encodeSamples(samples, { sampleType: spec.sampleType, littleEndian: true });
  if (!spec.compression) return bytes;
  const isLarge = bytes.length > LARGE_CHUNK_BYTES;
  return (
    await (isLarge
      ? tasksApart.compressChunk(spec.compression, bytes, { signal })
      : tasks.compressChunk(spec.compression, bytes))
  ).bytes;
}

/** Writes a chunk, or a shard: its chunks one by one, and then their offsets and lengths. */
export async function writeArrayFile(
  target: Target,
  cell: readonly number[],
  chunkAt: ChunkMaker,
): Promise<void> {
  const { shape, chunk, shard, keys, fill } = target.spec;
  const path = join(target.folder, keys.prefix + cell.join(keys.separator));
  const [within, all] = [blocksIn(shard ?? chunk, chunk), blocksIn(shape, chunk)];
  const from = cell.map((at, axis) => at * within[axis]);
  const to = from.map((at, axis) => Math.min(at + within[axis], all[axis]));
  const index = Buffer.alloc(16 * sizeOf(within), 0xff);
  let file: FileHandle | undefined;
  let end = 0;
  try {
    for (const inner of cellsBetween(from, to)) {
      target.signal?.throwIfAborted();
      const samples = await chunkAt(inner);
      if (!samples || isAllFill(samples, fill)) continue;
      const bytes = await encode(target, samples);
      if (!file) await mkdir(dirname(path), { recursive: true });
      file ??= await open(path, 'w');
      await file.writeFile(bytes);
      index.writeBigUInt64LE(BigInt(end), 16 * offsetIn(inner, within));
      index.writeBigUInt64LE(BigInt(bytes.length), 16 * offsetIn(inner, within) + 8);
      end += bytes.length;
    }
    if (shard) await file?.writeFile(Buffer.concat([index, uintLE(crc32c(index), 4)]));
    await file?.datasync();
  } finally {
    await file?.close();
  }
}
