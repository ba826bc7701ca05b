import { textOf } from '../../core/advice.ts';
import type { FileStack } from '../../formats/index.ts';
import { Document, type Reading } from '../document.ts';
import { describeFailure } from '../files/failures.ts';
import { findJob } from '../jobs/registry.ts';
import { Ingredients } from '../results/provenance.ts';
import type { Rendering } from '../results/rendering.ts';
import type { Services } from '../sources/source.ts';
import { Pace, type Progress, type Watching } from '../tiling/progress.ts';
import { bytesInPlane } from '../tiling/samples.ts';
import { abortable, Gate, onAbort, Semaphore, type Turn } from '../workers/waiting.ts';
import {
  type BatchItem,
  deliver,
  type FileReport,
  type Outcome,
  passedOver,
  readingFor,
} from './item.ts';
import { StackRun } from './stack-run.ts';

/** Files are worked on side by side while the planes that they hold fit in this much for each thread. */
const BYTES_PER_THREAD = 64 * 2 ** 20;
/** Up to this size, one file is read or written while another is cleaned. */
const LARGEST_PAIRED = 256 * 2 ** 20;

type Release = () => void;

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
  /** The stacks whose files are still being added. */
  private readonly gathering = new Map<FileStack, StackRun>();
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
    const { input, output, recipe, series, hint } = item;
    const { status, warnings = [], ...rest } = result;
    const job = findJob(recipe.job).id;
    return {
      input,
      output,
      ...(series && { series: series.index + 1 }),
      job,
      status,
      warnings: hint && status === 'done' ? [...warnings, hint] : warnings,
      settings: recipe.settings,
      seconds: 0,
      ...rest,
    };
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
    // One for all: making each its own would take seconds in a long queue.
    const reason = AbortSignal.abort().reason as unknown;
    for (const stop of this.unfinished) stop.abort(reason);
  }

  private async run(item: BatchItem, turn: Turn & Watching): Promise<Outcome> {
    if (item.problem) return { status: 'failed', error: item.problem };
    if (item.passedOver) return passedOver(item.passedOver);
    const taken: Release[] = [];
    const documents: Document[] = [];
    try {
      if (item.stack) return await this.runInStack(item, item.stack, turn);
      taken.push(await this.openFiles.acquire(turn));
      if (item.recipe.settings.strength !== 0) this.services.pool.warmUp();
      for (const path of [item.input, ...(item.others ?? [])]) {
        documents.push(await this.open(path, readingFor(item), turn.signal));
      }
      return await this.make(item, documents, { turn, taken });
    } catch (error) {
      if (turn.signal?.aborted) return { status: 'cancelled' };
      const failure = describeFailure(item.input, error);
      // What is wrong with the output still fails it.
      const isUnusable =
        item.isOptional && !item.isInPlace && textOf(failure).startsWith(`${item.input}: `);
      return isUnusable ? passedOver(failure) : { status: 'failed', error: failure };
    } finally {
      await Promise.allSettled(documents.map((document) => document.close()));
      for (const release of taken) release();
    }
  }

  /** The files of a stack share their work if they are added together, with one recipe. */
  private async runInStack(
    item: BatchItem,
    stack: FileStack,
    turn: Turn & Watching,
  ): Promise<Outcome> {
    const outcome = await (this.gathering.get(stack) ?? this.gather(stack, item, turn)).add(
      item,
      turn,
    );
    if (outcome) return outcome;
    // The number of a series, and the axes, were meant for the whole stack.
    const recipe = {
      ...item.recipe,
      settings: { ...item.recipe.settings, series: undefined, axes: undefined },
    };
    const { warnings = [], ...alone } = await this.run({ ...item, recipe, stack: undefined }, turn);
    const remark = 'It differs from the other files of its stack, so it was cleaned alone.';
    return { ...alone, warnings: alone.status === 'done' ? [...warnings, remark] : warnings };
  }

  private gather(stack: FileStack, { recipe }: BatchItem, turn: Turn): StackRun {
    const lender = {
      services: this.services,
      takeTurn: (own: Turn) => this.openFiles.acquire(own),
      takeMemory: (own: Turn, bytes: number) => this.memory.acquire(own, this.shareOfMemory(bytes)),
    };
    const run = new StackRun(lender, stack, recipe);
    this.gathering.set(stack, run);
    setImmediate(() => {
      this.gathering.delete(stack);
      void run.run(turn);
    });
    return run;
  }

  /** A stack of very many pages takes seconds to open, for which a cancelled job does not wait. */
  private open(path: string, reading: Reading, signal?: AbortSignal): Promise<Document> {
    const opening = Document.open(this.services, path, 0, reading);
    return abortable(opening, signal).catch((error: unknown) => {
      opening.then((document) => document.close()).catch(() => {});
      throw error;
    });
  }

  private async make(
    item: BatchItem,
    [document, ...others]: readonly Document[],
    { turn, taken }: { turn: Turn & Watching; taken: Release[] },
  ): Promise<Outcome> {
    const reserve = async (bytes: number): Promise<void> => {
      taken.push(await this.memory.acquire(turn, this.shareOfMemory((1 + others.length) * bytes)));
    };
    let started = performance.now();
    const render = async (): Promise<Rendering> => {
      // Preparing may read a single image whole. What a stack needs is known only afterwards.
      const isSingle = document.layout.planeCount === 1;
      if (isSingle) await reserve(bytesInPlane(document.layout));
      started = performance.now();
      const rendering = await abortable(document.render(item.recipe, { others }), turn.signal);
      if (!isSingle) {
        await reserve(rendering.bytesAtOnce);
        started = performance.now();
      }
      turn.onProgress?.({ fraction: 0 });
      return rendering;
    };
    const ingredients = await Ingredients.gather(document, item.recipe, others);
    const outcome = await deliver(item, { ingredients, render }, turn);
    const { orientation } = document.layout;
    return { ...outcome, orientation, seconds: (performance.now() - started) / 1000 };
  }

  private shareOfMemory(bytes: number): number {
    return Math.min(bytes, this.memoryBytes / (bytes <= LARGEST_PAIRED ? 2 : 1));
  }
}
