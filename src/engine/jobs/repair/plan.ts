import type { Samples } from '../../../formats/index.ts';
import { CLEANED_SUFFIX } from '../../files/names.ts';
import type { Source } from '../../sources/source.ts';
import type { Findings, Plan } from '../../tiling/plan.ts';
import { NO_AXIS, SlabGrid } from '../../tiling/slab-grid.ts';
import { tileGrid } from '../../tiling/tiles.ts';
import { tasksIn } from '../../workers/task.ts';
import type { Job } from '../job.ts';
import type * as Tasks from './tasks.ts';

const tasks = tasksIn<typeof Tasks>('jobs/repair');

/** What the three repairs have in common. */
export const REPAIR: Pick<Job, 'command' | 'suffix'> = {
  command: {
    name: 'repair',
    summary: 'fill gaps, undo a known blur, or remove JPEG blocks',
    description: 'Fill gaps, undo a known blur, or remove JPEG blocks: one of them at a time.',
    examples: [
      'kindred repair scan.tif --mask dust.png',
      'kindred repair soft.tif --blur gaussian:1.6',
      'kindred repair old.jpg --jpeg -o old.png',
    ],
  },
  suffix: CLEANED_SUFFIX,
};

/** Each plane is repaired alone. There is one damage for all the planes, or one for each. */
export function planRepair(
  source: Source,
  damages: readonly Tasks.Damage[],
  findings: Findings,
): Plan {
  const { layout, path, pool } = source;

  /** The plane itself, or a copy with a first guess in its gaps. */
  const startFor = async (
    index: number,
    damage: Tasks.Damage,
    newPlane: () => Samples,
  ): Promise<Samples> => {
    const original = await source.readInPassing(index);
    if (damage.kind !== 'mask') return original;
    const plane = newPlane();
    plane.set(original);
    await pool.runNow(tasks.guessGaps, { layout, missing: damage.missing, plane }, path);
    return plane;
  };

  return {
    layout,
    tiles: tileGrid(layout),
    slabs: new SlabGrid(layout, NO_AXIS, 0),
    findings: () => Promise.resolve(findings),
    async prepare({ own: [index] }, newPlane) {
      const damage = damages[index % damages.length];
      const plane = { layout, damage, source: await startFor(index, damage, newPlane) };
      const levels = await pool.runNow(tasks.measureLevels, plane, path);
      const target = newPlane();
      return {
        targets: [target],
        runTile: (lease, part) =>
          lease.run(tasks.repair, { ...plane, levels, target, ...part }, path),
      };
    },
  };
}
