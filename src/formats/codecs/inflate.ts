import { createInflate } from 'node:zlib';
import { overflowing } from '../image/limits.ts';
import { damaged, FileProblem } from '../io/problems.ts';

/**
 * Unpacks Deflate data piece by piece, so that a picture is never held twice, and stops as soon as
 * there are more than `limit` bytes. Returns how many there were.
 */
export async function inflateAtMost(
  input: Uint8Array,
  limit: number,
  output?: Uint8Array,
): Promise<number> {
  const chunkSize = Math.min(limit + 64, 2 ** 20);
  let length = 0;
  try {
    for await (const piece of createInflate({ chunkSize }).end(input) as AsyncIterable<Buffer>) {
      if (length + piece.length > limit) throw overflowing();
      output?.set(piece, length);
      length += piece.length;
    }
  } catch (error) {
    throw error instanceof FileProblem ? error : damaged('its Deflate data makes no sense');
  }
  return length;
}
