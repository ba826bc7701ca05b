import { setTimeout } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { measureMemory } from 'node:vm';
import { exposeGc } from './v8-flags.ts';

const BYTES_PER_THREAD = 4 * 2 ** 20;
/** A single picture and its result, between which there is nothing to collect. */
const FEWEST_PLANES = 2;
const PATIENCE_MILLISECONDS = 500;

let collect: (() => void) | undefined;

/**
 * For a worker between tasks. A forced collection would drop the classes that have no instance just
 * then, and all the optimised code with them. The one that comes with measuring keeps them.
 */
export async function collectGently(): Promise<void> {
  // Node would tell the user that measuring is experimental.
  process.removeAllListeners('warning');
  await Promise.race([
    measureMemory({ execution: 'eager' }),
    setTimeout(PATIENCE_MILLISECONDS, undefined, { ref: false }),
  ]);
}

/**
 * Frees the planes that are no longer used. V8 charges shared memory to no thread, so it sees no
 * reason to collect it, and a plane goes only when every thread that has seen it has collected.
 */
export class PlaneReclaimer {
  /** Sent with each task. A worker that is behind collects too. */
  collections = 0;
  private planes = 0;
  private bytes = 0;
  private heapBytes = 0;

  constructor(private readonly threads: number) {}

  /** Call before making a plane. */
  makeRoom(bytes: number): void {
    // Collecting takes longer with more threads and a larger heap, and is then done less often.
    const limit = Math.max(this.threads * BYTES_PER_THREAD, this.heapBytes);
    if (this.bytes > limit && this.planes >= FEWEST_PLANES) this.collect();
    this.planes++;
    this.bytes += bytes;
  }

  collect(): void {
    (collect ??= exposeGc())?.();
    this.collections++;
    this.planes = this.bytes = 0;
    this.heapBytes = getHeapStatistics().used_heap_size;
  }
}
