import { setMaxListeners } from 'node:events';

/** Calls `listener` when `signal` aborts, or now if it has. Returns a way to stop listening. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  else signal?.addEventListener('abort', listener);
  return () => signal?.removeEventListener('abort', listener);
}

/** Stops waiting when `signal` aborts. The work goes on, for whoever else wants it. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal?.reason as Error));
    void work.then(resolve, reject).finally(stopListening);
  });
}

/**
 * Works on the items in order, `limit` at once. The first failure aborts the rest, and is thrown
 * when they have all stopped.
 */
export async function forEachAtOnce<T>(
  items: Iterable<T>,
  { limit, signal }: { readonly limit: number; readonly signal?: AbortSignal },
  work: (item: T, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const stopListening = onAbort(signal, () => stop.abort(signal?.reason));
  const queue = items[Symbol.iterator]();
  const lane = async (): Promise<void> => {
    for (let next = queue.next(); !next.done && !stop.signal.aborted; next = queue.next()) {
      await work(next.value, stop.signal).catch((error: unknown) => stop.abort(error));
    }
  };
  await Promise.all(Array.from({ length: limit }, lane));
  stopListening();
  stop.signal.throwIfAborted();
}

/** Like `map`, for brief work on the disk. A long list takes no more memory than a short one. */
export async function mapAtOnce<T, Result>(
  items: readonly T[],
  work: (item: T) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  await forEachAtOnce(items.entries(), { limit: 16 }, async ([at, item]) => {
    results[at] = await work(item);
  });
  return results;
}

/** Holds work back while it is closed. */
export class Gate {
  private closure?: { readonly opened: Promise<void>; readonly open: () => void };

  get isClosed(): boolean {
    return this.closure !== undefined;
  }

  close(): void {
    let open = (): void => {};
    const opened = new Promise<void>((resolve) => (open = resolve));
    this.closure ??= { opened, open };
  }

  open(): void {
    this.closure?.open();
    this.closure = undefined;
  }

  async pass(signal: AbortSignal | undefined): Promise<void> {
    while (this.closure) await abortable(this.closure.opened, signal);
  }
}

/** A place in a queue. */
export interface Turn {
  /** Lower goes first, and equals go in order of arrival. By default 0. */
  readonly rank?: number;
  readonly signal?: AbortSignal;
  readonly gate?: Gate;
}

interface Waiter {
  readonly rank: number;
  readonly amount: number;
  readonly admit: () => void;
  hasLeft?: boolean;
}

/** A weighted semaphore with priorities, for threads, open files and memory. */
export class Semaphore {
  private readonly queue: Waiter[] = [];
  /** Those before this place have been served. Taking each out would be slow in a long queue. */
  private next = 0;

  constructor(private left: number) {}

  /** Waits for a share, and returns the way to release it. */
  async acquire(turn: Turn, amount = 1): Promise<() => void> {
    const release = (): void => {
      this.left += amount;
      this.admitWaiters();
    };
    for (;;) {
      await this.queueFor(turn, amount);
      if (!turn.gate?.isClosed && !turn.signal?.aborted) return release;
      release();
      await turn.gate?.pass(turn.signal);
    }
  }

  private queueFor({ rank = 0, signal }: Turn, amount: number): Promise<void> {
    signal?.throwIfAborted();
    return new Promise((resolve, reject) => {
      const stopListening = onAbort(signal, () => {
        waiter.hasLeft = true;
        reject(signal?.reason as Error);
        this.admitWaiters();
      });
      const admit = (): void => {
        stopListening();
        resolve();
      };
      const waiter: Waiter = { rank, amount, admit };
      const behind = this.queue.findLastIndex((other, at) => at < this.next || other.rank <= rank);
      this.queue.splice(behind + 1, 0, waiter);
      this.admitWaiters();
    });
  }

  private admitWaiters(): void {
    const { queue } = this;
    while (this.next < queue.length) {
      const { amount, admit, hasLeft } = queue[this.next];
      if (!hasLeft && amount > this.left) break;
      this.next++;
      if (hasLeft) continue;
      this.left -= amount;
      admit();
    }
    if (2 * this.next < queue.length) return;
    queue.splice(0, this.next);
    this.next = 0;
  }
}
