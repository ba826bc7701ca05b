import type { NoiseModel } from '../../core/noise/model.ts';
import type { Layout, Metadata, Picture, Samples } from '../../formats/index.ts';
import { AsyncCache } from '../cache.ts';
import type { Snapshot } from '../files/version.ts';
import { bandsOf, bytesInPlane } from '../tiling/samples.ts';
import { channelAxis, planeOfChannel } from '../tiling/slab-grid.ts';
import { lendFrames } from '../workers/lending.ts';
import type { Pool } from '../workers/pool.ts';
import { tasksIn } from '../workers/task.ts';
import { type Dark, darkOf } from './dark.ts';
import type * as Tasks from './tasks.ts';

const tasks = tasksIn<typeof Tasks>('sources');

/** The measured noise, and that of a few given values of σ. */
const CACHED_SURVEYS = 8;

/** Asked before a file that a setting names is read. It gives the path to use, or refuses. */
export type Admit = (path: string) => Promise<string>;

/** What all the images of an engine share. */
export interface Services {
  readonly pool: Pool;
  readonly admit: Admit;
}

/** An open image, as a job reads it. */
export class Source {
  readonly pool: Pool;
  readonly admit: Admit;
  readonly path: string;
  readonly layout: Layout;
  readonly metadata: Metadata;
  private isClosed = false;
  private readonly planes: AsyncCache<number, Samples>;
  private readonly surveys = new AsyncCache<number | string, readonly NoiseModel[]>(CACHED_SURVEYS);

  /** It caches `cachedBytes` of planes, and always the last one read. */
  constructor(
    { pool, admit }: Services,
    readonly picture: Picture,
    cachedBytes: number,
    /** Its file, and then any set that it is read from, as they were when it was opened. */
    readonly snapshots: readonly Snapshot[] = [],
  ) {
    this.pool = pool;
    this.admit = admit;
    this.path = picture.path;
    this.layout = picture.layout;
    this.metadata = picture.metadata;
    this.planes = new AsyncCache(Math.max(cachedBytes / bytesInPlane(this.layout), 1));
  }

  /** What is looked at to judge the image: itself, unless its planes are too large to hold. */
  get specimen(): Source {
    return this;
  }

  /** In shared memory, and not to be changed. */
  readPlane(index: number): Promise<Samples> {
    return this.planes.get(index, () => this.load(index));
  }

  /** Like `readPlane`, for a pass over a stack, which should not push out what is on show. */
  readInPassing(index: number): Promise<Samples> {
    if (this.layout.planeCount === 1) return this.readPlane(index);
    return this.planes.peek(index) ?? this.load(index);
  }

  /**
   * One model for each step of the `c` axis and, within it, for each sample of a pixel whose colour
   * is `separate`. Given `sigma`, only the range of the values is measured. Given `dark`, its
   * offsets are taken off first.
   */
  measureNoise(sigma?: number, dark?: Dark): Promise<readonly NoiseModel[]> {
    if (this.specimen !== this && !dark) return this.specimen.measureNoise(sigma);
    return this.surveys.get(sigma ?? dark?.key ?? 'measured', () => {
      const channels = Array.from({ length: channelAxis(this.layout).size }, (_, index) => index);
      const surveys = channels.flatMap((channel) =>
        bandsOf(this.layout).map((band, at) =>
          this.survey(channel, { band, sigma, dark: dark && darkOf(dark, channel)[at] }),
        ),
      );
      return Promise.all(surveys);
    });
  }

  /** Whether its file is no longer the one that was opened. It must then be opened again. */
  async hasChanged(): Promise<boolean> {
    for (const snapshot of this.snapshots) if (await snapshot.hasChanged()) return true;
    return this.isClosed;
  }

  /** Saving over its own file does this too. */
  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.planes.clear();
    await this.picture.close();
  }

  private load(index: number): Promise<Samples> {
    this.pool.reclaimer.makeRoom(bytesInPlane(this.layout));
    return this.picture.readPlane(index);
  }

  private async survey(channel: number, what: Tasks.Surveyed): Promise<NoiseModel> {
    const { layout, path, pool } = this;
    const axis = channelAxis(layout);
    const frameCount = layout.planeCount / axis.size;
    // Decoding can take seconds, for which no thread should be held.
    pool.warmUp();
    if (layout.planeCount === 1) await this.readPlane(0);
    return lendFrames(
      (frame) => this.readInPassing(planeOfChannel(axis, channel, frame)),
      (port) => pool.runNow(tasks.measureNoise, { ...what, layout, frameCount, port }, path),
    );
  }
}
