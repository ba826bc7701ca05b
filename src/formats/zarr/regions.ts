import { LRUCache } from 'lru-cache';
import type { Rect } from '../../core/image/planes.ts';
import type { Samples } from '../image/picture.ts';
import { arrayTypeOf, createSamples } from '../image/samples.ts';
import type { Chunk, ZarrArray } from './array.ts';
import { blockOf, blocksIn, cellsBetween, offsetIn, sizeOf } from './cells.ts';

const MAX_CACHED_BYTES = 2 ** 30;
const CHUNKS_AT_ONCE = 8;

/** Reads parts of planes. A chunk that holds several planes is kept for a while, for the others. */
export class RegionReader {
  private readonly chunks = new LRUCache<string, Promise<Chunk | undefined>>({
    maxSize: MAX_CACHED_BYTES,
  });
  private readonly chunkBytes: number;

  /** `layers` is how many chunks, one behind the other, a pass over the stack has in use at once. */
  constructor(
    private readonly array: ZarrArray,
    private readonly layers: number,
  ) {
    const { chunk, sampleType } = array.spec;
    this.chunkBytes = sizeOf(chunk) * arrayTypeOf(sampleType).BYTES_PER_ELEMENT;
  }

  /** `plane` is its index along each axis but the last two. */
  async read(plane: readonly number[], rect: Rect): Promise<Samples> {
    const { chunk, sampleType, fill } = this.array.spec;
    const side = chunk.slice(-2);
    const cells = [
      ...cellsBetween(
        blockOf([rect.y, rect.x], side),
        blocksIn([rect.y + rect.height, rect.x + rect.width], side),
      ),
    ];
    const samples = createSamples(sampleType, rect.width * rect.height);
    if (fill !== 0) samples.fill(fill);
    const copy = async (cell: number[]): Promise<void> => {
      const found = await this.chunkAt([...blockOf(plane, chunk), ...cell], cells.length);
      if (!found) return;
      const [top, left] = [
        Math.max(cell[0] * side[0], rect.y),
        Math.max(cell[1] * side[1], rect.x),
      ];
      const bottom = Math.min((cell[0] + 1) * side[0], rect.y + rect.height);
      const length = Math.min((cell[1] + 1) * side[1], rect.x + rect.width) - left;
      const [rowStride, step] = found.strides.slice(-2);
      let from = offsetIn([...plane, top, left], chunk, [...found.strides]);
      for (let y = top; y < bottom; y++, from += rowStride) {
        const to = (y - rect.y) * rect.width + left - rect.x;
        if (step === 1) samples.set(found.samples.subarray(from, from + length), to);
        else for (let x = 0; x < length; x++) samples[to + x] = found.samples[from + x * step];
      }
    };
    for (let at = 0; at < cells.length; at += CHUNKS_AT_ONCE)
      await Promise.all(cells.slice(at, at + CHUNKS_AT_ONCE).map(copy));
    return samples;
  }

  private chunkAt(cell: number[], chunksInLayer: number): Promise<Chunk | undefined> {
    if (sizeOf(this.array.spec.chunk.slice(0, -2)) === 1) return this.array.readChunk(cell);
    const chunk = this.chunks.get(cell.join()) ?? this.array.readChunk(cell);
    this.chunks.set(cell.join(), chunk, { size: this.chunkBytes });
    while (this.chunks.size > this.layers * chunksInLayer) void this.chunks.pop();
    return chunk;
  }
}
