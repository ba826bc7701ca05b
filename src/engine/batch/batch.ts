import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import { openPicture, removeLeftover, type Layout } from '../../formats/index.ts';
import type { Batch, BatchJob, FileReport, JobOptions, Progress } from '../api.ts';
import { OpenDocument } from '../document.ts';
import { blame, describeFailure } from '../failures.ts';
import { makeFolder } from './folders.ts';
import type { Library } from '../library.ts';
import type { Pool } from '../workers/pool.ts';
import { Pace } from '../tiling/progress.ts';
import { TiledRendering } from '../jobs/denoise/rendering.ts';
import type { SlabbedRendering } from '../tiling/rendering.ts';
import { Allowance, Gate, onAbort, type Turn } from '../workers/waiting.ts';

/** Files are worked on side by side while the planes that they hold fit in this much for each thread. */
const BYTES_PER_THREAD = 64 * 2 ** 20;
/** Up to this size, one file is read or written while another is cleaned. */
const LARGEST_PAIRED = 256 * 2 ** 20;

type Result = Pick<FileReport, 'status'> & Partial<FileReport>;
type JobTurn = Turn & Pick<JobOptions, 'onProgress'>;

export class FileBatch implements Batch {
  private readonly gate = new Gate();
  private readonly pace = new Pace();
  private readonly openFiles: Allowance;
  private readonly memory: Allowance;
  private readonly memoryBytes: number;
  private readonly unfinished = new Set<AbortController>();
  /** How far each file under way has come. */
  private readonly fractions = new Map<AbortController, number>();
  private filesDone = 0;
  private lastRank = 0;

  constructor(
    private readonly pool: Pool,
    private readonly library: Library,
  ) {
    // A small file is one task, and spends as long again on the disk and in its codec.
    this.openFiles = new Allowance(2 * pool.threads);
    this.memoryBytes = pool.threads * BYTES_PER_THREAD;
    this.memory = new Allowance(this.memoryBytes);
  }

  async add(job: BatchJob, { signal, onProgress }: JobOptions = {}): Promise<FileReport> {
    if (this.unfinished.size === 0) {
      this.filesDone = 0;
      this.pace.forget();
    }
    const stop = new AbortController();
    const stopListening = onAbort(signal, () => stop.abort());
    this.unfinished.add(stop);
    const result = await this.run(job, {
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
    const { input, output, recipe } = job;
    const { status, warnings = [], settings = recipe.settings, seconds = 0, ...rest } = result;
    return { input, output, status, warnings, settings, seconds, ...rest };
  }

  progress(): Progress {
    let done = this.filesDone;
    for (const fraction of this.fractions.values()) done += fraction;
    if (this.gate.isClosed) this.pace.forget();
    return this.pace.progress(done, this.filesDone + this.unfinished.size);
  }

  pause(): void {
    this.gate.close();
  }

  resume(): void {
    this.gate.open();
    this.pace.forget();
  }

  cancel(): void {
    for (const stop of this.unfinished) stop.abort();
  }

  private async run(job: BatchJob, turn: JobTurn): Promise<Result> {
    if (job.problem) return { status: 'failed', error: job.problem };
    const taken: (() => void | Promise<void>)[] = [];
    try {
      taken.push(await this.openFiles.take(turn));
      if (job.recipe.settings.strength > 0) this.pool.warmUp();
      const { pool, library } = this;
      const document = new OpenDocument({ pool, library }, await openPicture(job.input), 0);
      taken.push(() => document.close());
      const { recipe, repair } = job;
      const rendering = repair ? await document.repair(repair) : document.render(recipe);
      taken.push(await this.memory.take(turn, this.shareOfMemory(rendering.bytesAtOnce)));
      const started = performance.now();
      turn.onProgress?.({ fraction: 0 });
      const result = await clean(rendering, job, turn);
      return { ...result, seconds: (performance.now() - started) / 1000 };
    } catch (error) {
      if (turn.signal?.aborted) return { status: 'cancelled' };
      return { status: 'failed', error: describeFailure(job.input, error) };
    } finally {
      await Promise.allSettled(taken.map(async (giveBack) => giveBack()));
    }
  }

  private shareOfMemory(bytes: number): number {
    return Math.min(bytes, this.memoryBytes / (bytes <= LARGEST_PAIRED ? 2 : 1));
  }
}

async function clean(rendering: SlabbedRendering, job: BatchJob, turn: JobTurn): Promise<Result> {
  const { output, recipe, ifExists = 'fail' } = job;
  const { layout } = rendering.document;
  const found = ifExists === 'skip' ? await examine(output, layout) : 'nothing';
  if (found === 'result') {
    // A kill can fall between naming a result and removing its temporary name.
    await removeLeftover(output).catch(() => {});
    return { status: 'skipped' };
  }
  await makeFolder(dirname(output)).catch(blame(output, 'its folder cannot be made'));
  const overwrite = ifExists === 'overwrite' || found === 'wreck';
  const { warnings } = await rendering.save(output, { ...turn, overwrite });
  if (!(rendering instanceof TiledRendering)) return { status: 'done', warnings };
  const noise = recipe.settings.strength > 0 ? await rendering.noise() : undefined;
  return { status: 'done', warnings, settings: rendering.settings, noise };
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
