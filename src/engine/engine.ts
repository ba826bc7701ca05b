import { labelPicture, type Picture } from '../formats/index.ts';
import { Batch } from './batch/batch.ts';
import { type BatchItem, readingFor } from './batch/item.ts';
import { Document, type Reading } from './document.ts';
import type { Finding } from './results/examine.ts';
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
  open(source: string | Picture, reading?: Reading): Promise<Document>;
  /** Whether what lies at `output` is the result of `input` under this recipe. */
  examineResult(item: Pick<BatchItem, 'input' | 'output' | 'recipe' | 'series'>): Promise<Finding>;
  createBatch(): Batch;
  /** Ends the threads. */
  close(): Promise<void>;
}

/** Threads start when there is first a use for them. */
export function createEngine(options: EngineOptions = {}): Engine {
  const { admit = (path) => Promise.resolve(path) } = options;
  const pool = new Pool(options);
  const services = { pool, admit };
  return {
    threads: pool.threads,
    async open(source, reading = {}) {
      pool.warmUp();
      return typeof source === 'string'
        ? Document.open(services, source, CACHED_PLANE_BYTES, reading)
        : new Document(
            services,
            reading.axes === undefined ? source : await labelPicture(source, reading.axes),
            CACHED_PLANE_BYTES,
          );
    },
    async examineResult(item) {
      const { input, output, recipe } = item;
      const document = await Document.open(services, input, 0, readingFor(item));
      return document.examineResult(output, recipe).finally(() => document.close());
    },
    createBatch: () => new Batch(services),
    close: () => pool.close(),
  };
}
