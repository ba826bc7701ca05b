import { openPicture, type Picture } from '../formats/index.ts';
import { Batch } from './batch/batch.ts';
import { Document } from './document.ts';
import type { Admit } from './sources/source.ts';
import { Pool, type PoolOptions } from './workers/pool.ts';

const CACHED_PLANE_BYTES = 256 * 2 ** 20;

export interface EngineOptions extends PoolOptions {
  readonly admit?: Admit;
}

/** Owns the worker threads. Whatever takes a signal rejects with the signal's reason. */
export interface Engine {
  readonly threads: number;
  /** Takes a path, or an image that has no file. */
  open(source: string | Picture): Promise<Document>;
  createBatch(): Batch;
  /** Ends the threads. */
  close(): Promise<void>;
}

/** Threads start when there is first a use for them. */
export function createEngine(options: EngineOptions = {}): Engine {
  const { admit = (path) => Promise.resolve(path) } = options;
  const pool = new Pool(options);
  return {
    threads: pool.threads,
    async open(source) {
      pool.warmUp();
      const picture = typeof source === 'string' ? await openPicture(source) : source;
      return new Document({ pool, admit }, picture, CACHED_PLANE_BYTES);
    },
    createBatch: () => new Batch({ pool, admit }),
    close: () => pool.close(),
  };
}
