import type { Rect } from '../../core/image/planes.ts';
import { createSamples, type Layout, type Samples } from '../../formats/index.ts';
import { samplesInPlane } from '../../formats/image/samples.ts';
import { AsyncCache } from '../cache.ts';
import { type Pool, URGENT } from '../workers/pool.ts';
import { abortable, forEachAtOnce, type Turn } from '../workers/waiting.ts';
import type { Plan } from './plan.ts';
import { Pace, type Watching } from './progress.ts';
import { bytesInPlane } from './samples.ts';
import { channelAxis, type Slab } from './slab-grid.ts';
import { SlabRun } from './slab-run.ts';

const CACHED_BYTES = 256 * 2 ** 20;
/** Up to this size, one slab is read or written while another is cleaned. */
const LARGEST_PAIRED = 512 * 2 ** 20;
/** A finished slab of an array is freed at once if it is larger than this. */
const LARGEST_LEFT = 64 * 2 ** 20;
const REPORT_MILLISECONDS = 100;

export interface CleanPlane {
  /** In the result's layout, in shared memory. Finished tiles hold exactly what is saved. */
  readonly samples: Samples;
  isFinished(tile: number): boolean;
  /** How far a tile has come, from 0 to 1. */
  fractionOf(tile: number): number;
  /** The time that a thread spent on a finished tile of this plane, queueing aside. */
  secondsFor(tile: number): number;
  /**
   * Finishes these tiles in this order, ahead of any saving. A tile under way is cancelled only
   * when no request wants it any more. `onTile` is called once for each, finished earlier or not.
   */
  clean(
    tiles: readonly number[],
    options?: { readonly signal?: AbortSignal; readonly onTile?: (tile: number) => void },
  ): Promise<void>;
}

interface Pass extends Watching, Turn {
  readonly isWanted?: (index: number) => boolean;
  /** Planes that come from memory, and go to it, are not worth a spare slab. */
  readonly isInMemory?: boolean;
}

/** A plan being carried out. Its tiles are made on demand, cached, and reused by saving. */
export class TiledRendering {
  /** Of the result. */
  readonly layout: Layout;
  /** What the source's values are multiplied by in the result. */
  readonly scale: number;
  /** The grid of every plane, row after row, before orientation. */
  readonly tiles: readonly Rect[];
  /** The memory that the sources take during a pass. */
  readonly bytesAtOnce: number;
  /** How many slabs a pass holds: enough for every thread, and one that is being read or written. */
  private readonly slabsAtOnce: number;
  /** By their first planes. */
  private readonly runs: AsyncCache<number, SlabRun>;

  constructor(
    private readonly pool: Pool,
    input: Layout,
    protected readonly plan: Plan,
  ) {
    const { layout, tiles, slabs } = plan;
    this.layout = layout;
    this.scale = plan.scale ?? 1;
    this.tiles = tiles;
    const sourceBytes = slabs.depth * bytesInPlane(input);
    const spare = sourceBytes <= LARGEST_PAIRED ? 1 : 0;
    this.slabsAtOnce = Math.min(Math.ceil(pool.threads / tiles.length) + spare, slabs.count);
    this.bytesAtOnce = this.slabsAtOnce * sourceBytes;
    const slabBytes = sourceBytes + slabs.around(0).own.length * bytesInPlane(layout);
    // A composite shows every channel at once.
    this.runs = new AsyncCache(Math.max(CACHED_BYTES / slabBytes, channelAxis(layout).size));
  }

  /** Recent planes are cached with their finished tiles. One that is held stays valid. */
  async plane(index: number): Promise<CleanPlane> {
    const slab = this.plan.slabs.around(index);
    const run = await this.cachedRun(slab);
    return {
      samples: run.targets[slab.own.indexOf(index)],
      isFinished: (tile) => run.finished.has(tile),
      fractionOf: (tile) => run.fractionOf(tile),
      secondsFor: (tile) => (run.finished.get(tile) ?? 0) / slab.own.length,
      clean: (tiles, { signal, onTile } = {}) => run.clean(tiles, { rank: URGENT, signal }, onTile),
    };
  }

  /**
   * Finishes every plane and hands it over, in any order, holding only a few slabs at a time. A slab
   * is passed over if none of its planes `isWanted`.
   */
  async forEachPlane(
    take: (index: number, samples: Samples) => Promise<void> | void,
    { onProgress, isWanted, isInMemory, ...turn }: Pass,
  ): Promise<void> {
    const slabs = isWanted && [...this.plan.slabs].filter(({ own }) => own.some(isWanted));
    const planeCount =
      slabs?.reduce((sum, { own }) => sum + own.length, 0) ?? this.layout.planeCount;
    const tiles = this.tiles.map((_, tile) => tile);
    const underWay = new Set<SlabRun>();
    let planesTaken = 0;

    const pace = new Pace();
    const reporting = setInterval(() => {
      let done = planesTaken;
      for (const run of underWay) done += run.fraction * run.targets.length;
      if (turn.gate?.isClosed) pace.forget();
      onProgress?.(pace.progress(done, planeCount));
    }, REPORT_MILLISECONDS);

    const limit = isInMemory ? Math.ceil(this.pool.threads / tiles.length) : this.slabsAtOnce;
    await forEachAtOnce(slabs ?? this.plan.slabs, { ...turn, limit }, async (slab, signal) => {
      await turn.gate?.pass(signal);
      if (isInMemory && this.bytesAtOnce > LARGEST_LEFT) await this.pool.reclaim('input');
      const run = await abortable(this.runInPassing(slab), signal);
      underWay.add(run);
      await run.clean(tiles, { ...turn, signal });
      for (const [at, plane] of slab.own.entries()) await take(plane, run.targets[at]);
      underWay.delete(run);
      planesTaken += slab.own.length;
    }).finally(() => clearInterval(reporting));
  }

  /** For a pass over the image. It is cached only if it pushes no other out. */
  private runInPassing(slab: Slab): Promise<SlabRun> {
    if (slab.own.length === this.layout.planeCount) return this.cachedRun(slab);
    return this.runs.peek(slab.own[0]) ?? this.start(slab);
  }

  private cachedRun(slab: Slab): Promise<SlabRun> {
    return this.runs.get(slab.own[0], () => this.start(slab));
  }

  private async start(slab: Slab): Promise<SlabRun> {
    const { pool, layout } = this;
    const work = await this.plan.prepare(slab, () => {
      pool.reclaimer.makeRoom(bytesInPlane(layout));
      return createSamples(layout.sampleType, samplesInPlane(layout));
    });
    return new SlabRun(pool, this.tiles, work);
  }
}
