import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Remark } from '../../core/advice.ts';
import { KindredError } from '../../core/errors.ts';
import { openPicture, removeLeftover, type Layout } from '../../formats/index.ts';
import { Document } from '../document.ts';
import { blame, describeFailure } from '../files/failures.ts';
import { makeFolder } from '../files/folders.ts';
import type { Recipe } from '../jobs/job.ts';
import { findJob } from '../jobs/registry.ts';
import type { Rendering } from '../results/rendering.ts';
import type { Services } from '../sources/source.ts';
import type { Findings } from '../tiling/plan.ts';
import { Pace, type Progress, type Watching } from '../tiling/progress.ts';
import { bytesInPlane } from '../tiling/samples.ts';
import { Gate, onAbort, Semaphore, type Turn } from '../workers/waiting.ts';

/** Files are worked on side by side while the planes that they hold fit in this much for each thread. */
const BYTES_PER_THREAD = 64 * 2 ** 20;
/** Up to this size, one file is read or written while another is cleaned. */
const LARGEST_PAIRED = 256 * 2 ** 20;

export interface BatchItem {
  readonly input: string;
  /** The rest of the inputs, for a job that combines them. */
  readonly others?: readonly string[];
  /** Its folder is made if need be. */
  readonly output: string;
  readonly recipe: Recipe;
  /** What `findInputs` found wrong with the input. The item fails with it. */
  readonly problem?: string;
  /** What to do if the output exists. By default, fail. `skip` still replaces a damaged file. */
  readonly ifExists?: 'fail' | 'overwrite' | 'skip';
}

export interface FileReport extends Findings {
  readonly input: string;
  readonly output: string;
  readonly job: string;
  readonly status: 'done' | 'skipped' | 'failed' | 'cancelled';
  /** Why it failed. It begins with the name of the file at fault. */
  readonly error?: Remark;
  readonly seconds: number;
}

type Result = Pick<FileReport, 'status'> & Partial<FileReport>;

/** A queue of files. It takes more at any time, and works on enough to keep every thread busy. */
export class Batch {
  private readonly gate = new Gate();
  private readonly pace = new Pace();
  private readonly openFiles: Semaphore;
  private readonly memory: Semaphore;
  private readonly memoryBytes: number;
  private readonly unfinished = new Set<AbortController>();
  /** How far each file under way has come. */
  private readonly fractions = new Map<AbortController, number>();
  private filesDone = 0;
  private lastRank = 0;

  constructor(private readonly services: Services) {
    const { pool } = services;
    // A small file is one task, and spends as long again on the disk and in its codec.
    this.openFiles = new Semaphore(2 * pool.threads);
    this.memoryBytes = pool.threads * BYTES_PER_THREAD;
    this.memory = new Semaphore(this.memoryBytes);
  }

  /** Never rejects: a failure is a report. `onProgress` gets 0 when the file's turn comes. */
  async add(item: BatchItem, { signal, onProgress }: Watching = {}): Promise<FileReport> {
    if (this.unfinished.size === 0) {
      this.filesDone = 0;
      this.pace.forget();
    }
    const stop = new AbortController();
    const stopListening = onAbort(signal, () => stop.abort());
    this.unfinished.add(stop);
    const result = await this.run(item, {
      // Earlier files go first, and later ones fill the gaps.
      rank: ++this.lastRank,
      gate: this.gate,
      signal: stop.signal,
      onProgress: (progress) => {
        this.fractions.set(stop, progress.fraction);
        onProgress?.(progress);
      },
    });
    stopListening();
    this.unfinished.delete(stop);
    // Files that took no work leave the count, so that they do not flatter the pace.
    if (this.fractions.get(stop)) this.filesDone++;
    this.fractions.delete(stop);
    const { input, output, recipe } = item;
    const { status, warnings = [], settings = recipe.settings, seconds = 0, ...rest } = result;
    const job = findJob(recipe.job).id;
    return { input, output, job, status, warnings, settings, seconds, ...rest };
  }

  /** Over the files added since the batch was last idle. */
  progress(): Progress {
    let done = this.filesDone;
    for (const fraction of this.fractions.values()) done += fraction;
    if (this.gate.isClosed) this.pace.forget();
    return this.pace.progress(done, this.filesDone + this.unfinished.size);
  }

  /** Tiles under way are finished, and no more are begun. */
  pause(): void {
    this.gate.close();
  }

  resume(): void {
    this.gate.open();
    this.pace.forget();
  }

  /** Cancels every file added so far. */
  cancel(): void {
    for (const stop of this.unfinished) stop.abort();
  }

  private async run(item: BatchItem, turn: Turn & Watching): Promise<Result> {
    if (item.problem) return { status: 'failed', error: item.problem };
    const taken: (() => void | Promise<void>)[] = [];
    try {
      taken.push(await this.openFiles.acquire(turn));
      if (item.recipe.settings.strength !== 0) this.services.pool.warmUp();
      const documents: Document[] = [];
      for (const path of [item.input, ...(item.others ?? [])]) {
        const document = new Document(this.services, await openPicture(path), 0);
        taken.push(() => document.close());
        documents.push(document);
      }
      const [document, ...others] = documents;
      const reserve = async (bytes: number): Promise<void> =>
        void taken.push(await this.memory.acquire(turn, this.shareOfMemory(bytes)));
      // Preparing may read a single image whole. What a stack needs is known only afterwards.
      const isSingle = document.layout.planeCount === 1;
      if (isSingle) await reserve(documents.length * bytesInPlane(document.layout));
      const rendering = await document.render(item.recipe, { others });
      if (!isSingle) await reserve(documents.length * rendering.bytesAtOnce);
      const started = performance.now();
      turn.onProgress?.({ fraction: 0 });
      const result = await clean(rendering, item, turn);
      return { ...result, seconds: (performance.now() - started) / 1000 };
    } catch (error) {
      if (turn.signal?.aborted) return { status: 'cancelled' };
      return { status: 'failed', error: describeFailure(item.input, error) };
    } finally {
      await Promise.allSettled(taken.map(async (release) => release()));
    }
  }

  private shareOfMemory(bytes: number): number {
    return Math.min(bytes, this.memoryBytes / (bytes <= LARGEST_PAIRED ? 2 : 1));
  }
}

async function clean(
  rendering: Rendering,
  item: BatchItem,
  turn: Turn & Watching,
): Promise<Result> {
  const { output, ifExists = 'fail' } = item;
  const { layout } = rendering;
  const found = ifExists === 'skip' ? await examine(output, layout) : 'nothing';
  if (found === 'result') {
    // A kill can fall between naming a result and removing its temporary name.
    await removeLeftover(output).catch(() => {});
    return { status: 'skipped' };
  }
  await makeFolder(dirname(output)).catch(blame(output, 'its folder cannot be made'));
  const overwrite = ifExists === 'overwrite' || found === 'wreck';
  return { status: 'done', ...(await rendering.save(output, { ...turn, overwrite })) };
}

/**
 * What an earlier run left under a result's name. Our own writing is atomic, but a copy between
 * machines or a failing disk can still leave a part of a file.
 */
async function examine(path: string, source: Layout): Promise<'nothing' | 'wreck' | 'result'> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) return 'nothing';
  const picture = await openPicture(path).catch(() => undefined);
  if (!picture) return 'wreck';
  try {
    const { width, height, planeCount } = picture.layout;
    if (width !== source.width || height !== source.height || planeCount > source.planeCount) {
      const advice = 'Move it away, or choose another output.';
      throw new KindredError(`${path}: a different picture has the result's name. ${advice}`);
    }
    const last = await picture.readPlane(planeCount - 1).catch(() => undefined);
    return last && planeCount === source.planeCount ? 'result' : 'wreck';
  } finally {
    await picture.close();
  }
}
