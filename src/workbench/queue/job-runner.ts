import { KindredError } from '../../core/errors.ts';
import { describeFailure, type Batch, type Progress, type Watching } from '../../engine/index.ts';
import { forWindow, type Job, type Status } from '../../protocol/index.ts';
import type { Entry, State } from './state.ts';

/** However many files are under way, so that the window is not flooded. */
const REPORT_MILLISECONDS = 250;

/** Runs one job of saving at a time, and shows its progress, as a whole and on each row. */
export class JobRunner {
  private job: Job | null = null;
  private batch?: Batch;
  /** One for each file that is being saved or waits its turn. */
  private readonly cancellers = new Map<number, AbortController>();
  private readonly underWay = new Map<number, Progress>();
  private running: Promise<unknown> = Promise.resolve();

  constructor(private readonly state: State) {}

  checkIdle(): void {
    if (this.job) throw new KindredError('Kindred is still saving. Wait for it, or cancel it.');
  }

  /** With a batch, the job is the queue's, and can be paused. */
  async run<Result>(work: () => Promise<Result>, batch?: Batch): Promise<Result> {
    this.checkIdle();
    this.batch = batch;
    this.report({ kind: batch ? 'queue' : 'picture', fraction: 0, isPaused: false });
    const reporting = setInterval(() => this.showProgress(), REPORT_MILLISECONDS);
    try {
      return await (this.running = work());
    } finally {
      clearInterval(reporting);
      this.batch = undefined;
      this.report(null);
    }
  }

  /** Shows one file's progress and outcome on its row. Never rejects. */
  async track(
    { item, input }: Entry,
    save: (watching: Watching) => Promise<Status>,
  ): Promise<Status> {
    const { id } = item;
    const canceller = new AbortController();
    this.cancellers.set(id, canceller);
    this.state.setStatus(id, { state: 'waiting' });
    const onProgress = (progress: Progress): void => void this.underWay.set(id, progress);
    const status = await save({ signal: canceller.signal, onProgress }).catch((error): Status =>
      canceller.signal.aborted
        ? { state: 'idle' }
        : { state: 'failed', message: forWindow(describeFailure(input.path, error)) },
    );
    this.cancellers.delete(id);
    this.underWay.delete(id);
    this.state.setStatus(id, status, item.recipe);
    return status;
  }

  setPaused(isPaused: boolean): void {
    if (!this.batch || !this.job) return;
    if (isPaused) this.batch.pause();
    else this.batch.resume();
    this.report({ ...this.job, isPaused });
  }

  /** Resolves when the work has stopped and its temporary files are gone. */
  async cancel(ids?: readonly number[]): Promise<void> {
    for (const id of ids ?? this.cancellers.keys()) this.cancellers.get(id)?.abort();
    if (!ids) await this.running;
  }

  private showProgress(): void {
    for (const [id, { fraction }] of this.underWay) {
      this.state.setStatus(id, { state: 'working', fraction });
    }
    const [only] = this.underWay.values();
    if (this.job) this.report({ ...this.job, ...(this.batch?.progress() ?? only) });
  }

  private report(job: Job | null): void {
    this.job = job;
    this.state.change({ job });
  }
}
