import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { KindredError } from '../../core/errors.ts';
import type { EngineOptions } from '../api.ts';
import { Collector } from './collector.ts';
import { messageOf } from '../failures.ts';
import type { TaskInput, TaskName, TaskResult } from '../tasks.ts';
import { allottedThreads } from './threads.ts';
import { Allowance, type Turn } from './waiting.ts';
import type { Order, Outcome } from '../worker.ts';

/** The rank of what someone is waiting to see. Saving has 0, and the files of a batch follow. */
export const URGENT = -1;

/** The rest start when there is work for them. */
const FIRST_THREADS = 4;
const BACKGROUND_NICENESS = 5;

/** A free thread, for one task. */
export interface Seat {
  /** Runs the task, then frees the thread. `path` is the file to blame if the worker dies. */
  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    path: string,
  ): Promise<TaskResult<Name>>;
  /** Frees the thread unused. */
  leave(): void;
}

/** The worker threads. Tasks queue here and not in Piscina, so ranks and aborts act at once. */
export class Pool {
  readonly threads: number;
  readonly collector: Collector;
  private readonly workerPath: string;
  private readonly niceIncrement: number;
  private readonly seats: Allowance;
  private workers?: Piscina<Order, Outcome>;
  private isClosed = false;

  constructor({ threads, workerPath, isInBackground }: EngineOptions) {
    this.threads = threads ?? allottedThreads();
    this.workerPath = workerPath ?? fileURLToPath(new URL('worker.js', import.meta.url));
    // Elsewhere, niceness belongs to the whole process.
    this.niceIncrement = isInBackground && process.platform === 'linux' ? BACKGROUND_NICENESS : 0;
    this.collector = new Collector(this.threads);
    this.seats = new Allowance(this.threads);
  }

  /** Starts the threads now, so that they are ready by the time a file has been read. */
  warmUp(): void {
    if (!this.isClosed) this.workers ??= this.startWorkers();
  }

  async reserve(turn: Turn): Promise<Seat> {
    const leave = await this.seats.take(turn);
    return { leave, run: (name, input, path) => this.send(name, input, path).finally(leave) };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.stopWorkers();
  }

  private async send<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    path: string,
  ): Promise<TaskResult<Name>> {
    this.warmUp();
    if (!this.workers) throw new Error('The engine is closed.');
    const transferList = Object.values(input).filter((value) => value instanceof MessagePort);
    const outcome = await this.workers
      .run({ name, input, collections: this.collector.collections }, { transferList })
      .catch((cause: unknown) => {
        const problem = `a worker thread stopped while working on it (${messageOf(cause)})`;
        const advice = 'If memory ran out, try fewer threads.';
        throw new KindredError(`${path}: ${problem}. ${advice}`, { cause });
      });
    if ('result' in outcome) return outcome.result as TaskResult<Name>;
    if (!outcome.isForUser) throw outcome.error;
    throw new KindredError(`${path}: ${messageOf(outcome.error)}`);
  }

  private startWorkers(): Piscina<Order, Outcome> {
    // Twice as quick as an import, which first scans the package for its exports.
    const Workers = createRequire(import.meta.url)('piscina') as typeof Piscina;
    const workers = new Workers<Order, Outcome>({
      filename: this.workerPath,
      minThreads: Math.min(this.threads, FIRST_THREADS),
      maxThreads: this.threads,
      idleTimeout: Infinity,
      // Otherwise an idle worker blocks in Atomics.wait, where it runs none of V8's own tasks.
      atomics: 'disabled',
      recordTiming: false,
      niceIncrement: this.niceIncrement,
    });
    // Piscina stops replacing workers that cannot start, and would leave tasks waiting for ever.
    workers.on('error', () => {
      if (workers === this.workers && workers.threads.length === 0) void this.stopWorkers();
    });
    return workers;
  }

  private async stopWorkers(): Promise<void> {
    const { workers } = this;
    this.workers = undefined;
    await workers?.destroy();
  }
}
