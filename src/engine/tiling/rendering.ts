import type { NoiseModel } from '../../core/noise/model.ts';
import type { Rect } from '../../core/image/planes.ts';
import { createSamples, type Samples } from '../../formats/index.ts';
import type { CleanPlane, JobOptions, Rendering, Saved, SaveOptions } from '../api.ts';
import type { OpenDocument } from '../document.ts';
import { Kept } from '../kept.ts';
import { URGENT } from '../workers/pool.ts';
import { bytesInPlane } from './samples.ts';
import { collect, save } from './saving.ts';
import type { Slab } from './slab.ts';
import { channelAxis, type SlabPlan, type Slabs } from './slab-grid.ts';
import type { Turn } from '../workers/waiting.ts';

const KEPT_BYTES = 256 * 2 ** 20;
/** Up to this size, one slab is read or written while another is cleaned. */
const LARGEST_PAIRED = 512 * 2 ** 20;

/** What cleaning and repairing share: slabs that are prepared on demand, kept, and saved. */
export abstract class SlabbedRendering implements Rendering {
  /** How many slabs saving holds: enough for every thread, and one that is being read or written. */
  readonly slabsAtOnce: number;
  /** The memory that the sources of those slabs take. */
  readonly bytesAtOnce: number;
  /** By their first planes. */
  private readonly kept: Kept<number, Slab>;

  constructor(
    readonly document: OpenDocument,
    readonly tiles: readonly Rect[],
    readonly slabs: Slabs,
  ) {
    const { layout, pool } = document;
    const sourceBytes = slabs.depth * bytesInPlane(layout);
    const spare = sourceBytes <= LARGEST_PAIRED ? 1 : 0;
    this.slabsAtOnce = Math.min(Math.ceil(pool.threads / tiles.length) + spare, slabs.count);
    this.bytesAtOnce = this.slabsAtOnce * sourceBytes;
    const slabBytes = sourceBytes + slabs.around(0).own.length * bytesInPlane(layout);
    // A composite shows every channel at once.
    this.kept = new Kept(Math.max(KEPT_BYTES / slabBytes, channelAxis(layout).size));
  }

  abstract noise(): Promise<readonly NoiseModel[]>;

  /** What the user should know of the result, one sentence each. */
  abstract warnings(): Promise<readonly string[]>;

  protected abstract prepare(plan: SlabPlan): Promise<Slab>;

  async plane(index: number): Promise<CleanPlane> {
    const plan = this.slabs.around(index);
    const slab = await this.keptSlab(plan);
    return {
      samples: slab.data.targets[plan.own.indexOf(index)],
      isFinished: (tile) => slab.finished.has(tile),
      fractionOf: (tile) => slab.fractionOf(tile),
      secondsFor: (tile) => (slab.finished.get(tile) ?? 0) / plan.own.length,
      clean: (tiles, { signal, onTile } = {}) =>
        slab.clean(tiles, { rank: URGENT, signal }, onTile),
    };
  }

  save(path: string, options: SaveOptions & Turn = {}): Promise<Saved> {
    return save(this, path, options);
  }

  collect(options: JobOptions = {}): Promise<Saved & { planes: Samples[] }> {
    return collect(this, options);
  }

  /** A slab for a pass over the picture. It is kept only if it pushes no other out. */
  slabInPassing(plan: SlabPlan): Promise<Slab> {
    if (plan.own.length === this.document.layout.planeCount) return this.keptSlab(plan);
    return this.kept.peek(plan.own[0]) ?? this.prepare(plan);
  }

  /** An empty plane for the result of `original`. */
  protected targetFor(original: Samples): Samples {
    const { layout, pool } = this.document;
    pool.collector.makeRoom(original.byteLength);
    return createSamples(layout.sampleType, original.length);
  }

  private keptSlab(plan: SlabPlan): Promise<Slab> {
    return this.kept.get(plan.own[0], () => this.prepare(plan));
  }
}
