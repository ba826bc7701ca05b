import { openPicture } from '../formats/index.ts';
import type { Engine, EngineOptions } from './api.ts';
import { FileBatch } from './batch/batch.ts';
import { OpenDocument } from './document.ts';
import { Library } from './library.ts';
import { Pool } from './workers/pool.ts';

const KEPT_PLANE_BYTES = 256 * 2 ** 20;

/** Threads start when there is first a use for them. */
export function createEngine(options: EngineOptions = {}): Engine {
  const pool = new Pool(options);
  const library = new Library(options);
  return {
    threads: pool.threads,
    async open(source) {
      pool.warmUp();
      const picture = typeof source === 'string' ? await openPicture(source) : source;
      return new OpenDocument({ pool, library }, picture, KEPT_PLANE_BYTES);
    },
    createBatch: () => new FileBatch(pool, library),
    close: () => pool.close(),
  };
}
