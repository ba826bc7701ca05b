import type { NoiseModel } from '../../../core/noise/model.ts';
import type { Samples } from '../../../formats/index.ts';
import type { OpenDocument } from '../../document.ts';
import { type Seat, URGENT } from '../../workers/pool.ts';
import { Slab, type SlabSetting } from '../../tiling/slab.ts';
import { SlabbedRendering } from '../../tiling/rendering.ts';
import { NO_AXIS, type SlabPlan, Slabs } from '../../tiling/slab-grid.ts';
import { tileGrid } from '../../tiling/tiles.ts';
import { INPAINTERS, type Repair } from './api.ts';
import { readCoding } from './jpeg-coding.ts';
import { readKernel } from './kernel.ts';
import { readMask } from './mask.ts';
import type { Damage } from './tasks.ts';

/** Reads the mask, the kernel or the tables, and checks that they suit the picture. */
export async function planRepair(document: OpenDocument, repair: Repair): Promise<RepairRendering> {
  const { layout, picture } = document;
  if (repair.kind === 'jpeg') {
    return new RepairRendering(document, [{ kind: 'jpeg', ...(await readCoding(picture)) }]);
  }
  if (repair.kind === 'blur') {
    const spread = await readKernel(repair.kernel, layout.orientation);
    return new RepairRendering(document, [{ kind: 'blur', spread, sigma: repair.sigma }]);
  }
  const { planes, warnings } = await readMask(repair.mask, layout);
  const method = repair.method ?? INPAINTERS[0];
  const damages = planes.map((missing) => ({ kind: repair.kind, missing, method }));
  return new RepairRendering(document, damages, warnings);
}

/** A document under one repair. Each plane is repaired alone. */
export class RepairRendering extends SlabbedRendering {
  /** There is one damage for all the planes, or one for each. */
  constructor(
    document: OpenDocument,
    private readonly damages: readonly Damage[],
    private readonly notes: readonly string[] = [],
  ) {
    const { layout } = document;
    super(document, tileGrid(layout), new Slabs(layout, NO_AXIS, 0));
  }

  noise(): Promise<readonly NoiseModel[]> {
    return this.document.measureNoise();
  }

  warnings(): Promise<readonly string[]> {
    return Promise.resolve(this.notes);
  }

  protected async prepare({ own: [plane] }: SlabPlan): Promise<Slab> {
    const { layout, path, pool } = this.document;
    const damage = this.damages[plane % this.damages.length];
    const source = await this.startFor(plane, damage);
    const levels = await (await this.seat()).run('measureLevels', { layout, damage, source }, path);
    const target = this.targetFor(source);
    const work: SlabSetting['work'] = (seat, part) =>
      seat.run('repair', { layout, damage, levels, source, target, ...part }, path);
    const data = { sources: [source], targets: [target], firstOwn: 0 };
    return new Slab({ pool, tiles: this.tiles, work }, data);
  }

  /** The plane itself, or a copy with a first guess in its gaps. */
  private async startFor(index: number, damage: Damage): Promise<Samples> {
    const { layout, path } = this.document;
    const original = await this.document.readInPassing(index);
    if (damage.kind !== 'mask') return original;
    const plane = this.targetFor(original);
    plane.set(original);
    await (await this.seat()).run('guessGaps', { layout, missing: damage.missing, plane }, path);
    return plane;
  }

  private seat(): Promise<Seat> {
    return this.document.pool.reserve({ rank: URGENT });
  }
}
