import type { Rect } from '../../core/image/planes.ts';
import { Control } from '../workers/control.ts';
import type { Pool, Seat } from '../workers/pool.ts';
import type { SlabData } from '../tasks.ts';
import { abortable, forEachAtOnce, type Turn } from '../workers/waiting.ts';

/** A tile under way, and how many are waiting for it. */
interface Run {
  readonly control: Control;
  readonly ended: Promise<void>;
  waiting: number;
}

export interface SlabSetting {
  readonly pool: Pool;
  readonly tiles: readonly Rect[];
  /** Runs one tile's task, which returns the seconds that it took. */
  readonly work: (seat: Seat, part: { tile: Rect; cells: Control['cells'] }) => Promise<number>;
}

/** Planes that are cleaned together, tile by tile. No tile is cleaned twice, whoever asks. */
export class Slab {
  /** The seconds that each finished tile took. */
  readonly finished = new Map<number, number>();
  private readonly running = new Map<number, Run>();

  constructor(
    private readonly setting: SlabSetting,
    readonly data: Pick<SlabData, 'sources' | 'targets' | 'firstOwn'>,
  ) {
    const isUnchanged = data.targets[0] === data.sources[data.firstOwn];
    if (isUnchanged) setting.tiles.forEach((_, tile) => this.finished.set(tile, 0));
  }

  /** 0 to 1, with the tiles under way. */
  get fraction(): number {
    let tiles = this.finished.size;
    for (const { control } of this.running.values()) tiles += control.fraction;
    return tiles / this.setting.tiles.length;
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
  private async queue(tile: number, turn: Turn): Promise<Run | undefined> {
    const seat = await this.setting.pool.reserve(turn);
    if (this.finished.has(tile) || this.running.has(tile)) return void seat.leave();
    const control = new Control();
    const run = { control, ended: this.run(tile, seat, control), waiting: 0 };
    this.running.set(tile, run);
    return run;
  }

  private async run(tile: number, seat: Seat, control: Control): Promise<void> {
    const { tiles, work } = this.setting;
    try {
      this.finished.set(tile, await work(seat, { tile: tiles[tile], cells: control.cells }));
    } catch (error) {
      if (!control.isCancelled) throw error;
    } finally {
      this.running.delete(tile);
    }
  }
}

async function join(run: Run, signal: AbortSignal): Promise<void> {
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
