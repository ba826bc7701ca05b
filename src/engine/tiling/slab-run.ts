import type { Rect } from '../../core/image/planes.ts';
import type { Samples } from '../../formats/index.ts';
import { Control } from '../workers/control.ts';
import type { Pool, Lease } from '../workers/pool.ts';
import { abortable, forEachAtOnce, type Turn } from '../workers/waiting.ts';
import type { SlabWork } from './plan.ts';

/** A tile under way, and how many are waiting for it. */
interface TileRun {
  readonly control: Control;
  readonly ended: Promise<void>;
  waiting: number;
}

/** The work on one slab, tile by tile. No tile is cleaned twice, whoever asks. */
export class SlabRun {
  /** The seconds that each finished tile took. */
  readonly finished = new Map<number, number>();
  private readonly running = new Map<number, TileRun>();

  constructor(
    private readonly pool: Pool,
    private readonly tiles: readonly Rect[],
    private readonly work: SlabWork,
  ) {
    if (!work.runTile) tiles.forEach((_, tile) => this.finished.set(tile, 0));
  }

  get targets(): readonly Samples[] {
    return this.work.targets;
  }

  /** 0 to 1, with the tiles under way. */
  get fraction(): number {
    let tiles = this.finished.size;
    for (const { control } of this.running.values()) tiles += control.fraction;
    return tiles / this.tiles.length;
  }

  fractionOf(tile: number): number {
    return this.finished.has(tile) ? 1 : (this.running.get(tile)?.control.fraction ?? 0);
  }

  clean(tiles: readonly number[], turn: Turn, onTile?: (tile: number) => void): Promise<void> {
    return forEachAtOnce(tiles, { ...turn, limit: tiles.length }, async (tile, signal) => {
      while (!this.finished.has(tile)) {
        const run = this.running.get(tile) ?? (await this.queue(tile, { ...turn, signal }));
        if (run) await join(run, signal);
      }
      onTile?.(tile);
    });
  }

  /** Waits for a thread, and starts the tile unless someone else has done so meanwhile. */
  private async queue(tile: number, turn: Turn): Promise<TileRun | undefined> {
    const lease = await this.pool.reserve(turn);
    if (this.finished.has(tile) || this.running.has(tile)) return void lease.leave();
    const control = new Control();
    const run = { control, ended: this.run(tile, lease, control), waiting: 0 };
    this.running.set(tile, run);
    return run;
  }

  private async run(tile: number, lease: Lease, control: Control): Promise<void> {
    const part = { tile: this.tiles[tile], cells: control.cells };
    try {
      this.finished.set(tile, (await this.work.runTile?.(lease, part)) ?? 0);
    } catch (error) {
      if (!control.isCancelled) throw error;
    } finally {
      this.running.delete(tile);
    }
  }
}

async function join(run: TileRun, signal: AbortSignal): Promise<void> {
  run.waiting++;
  try {
    await abortable(run.ended, signal);
  } finally {
    run.waiting--;
    // A pan aborts one request and at once makes the next, which wants many of the same tiles.
    setImmediate(() => {
      if (run.waiting === 0) run.control.cancel();
    });
  }
}
