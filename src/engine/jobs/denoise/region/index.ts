import { KindredError } from '../../../../core/errors.ts';
import { Orientation } from '../../../../core/image/orientation.ts';
import type { Size } from '../../../../core/image/planes.ts';
import { openPicture, type Picture } from '../../../../formats/index.ts';
import type { Source } from '../../../sources/source.ts';
import type { Plan, SlabWork } from '../../../tiling/plan.ts';
import { tasksIn } from '../../../workers/task.ts';
import type * as Tasks from './tasks.ts';

const tasks = tasksIn<typeof Tasks>('jobs/denoise/region');

/** The plan's result where the image at `path` is white, and the source where it is black. */
export async function withinRegion(plan: Plan, source: Source, path: string): Promise<Plan> {
  const { layout, scale = 1, tiles, slabs } = plan;
  const { weights, extremes, isLossy } = await readRegion(await source.admit(path), source, plan);
  const extremesOf = new Map(tiles.map((tile, at) => [tile, extremes[at]]));
  const warnings = [
    extremes.every(({ high }) => high === 0) && 'The region is empty, so nothing was cleaned.',
    isLossy && 'The region has lossy compression, whose ripples count too. Save it as PNG or TIFF.',
  ].filter((warning) => warning !== false);

  return {
    layout,
    scale,
    tiles,
    slabs,
    noise: plan.noise?.bind(plan),
    async findings() {
      const found = await plan.findings();
      return { ...found, warnings: [...found.warnings, ...warnings] };
    },
    async prepare(slab, newPlane): Promise<SlabWork> {
      const [{ targets, runTile }, sources] = await Promise.all([
        plan.prepare(slab, newPlane),
        Promise.all(slab.own.map((plane) => source.readInPassing(plane))),
      ]);
      if (!runTile) return { targets };
      const planes = { input: source.layout, layout, scale, sources, targets };
      return {
        targets,
        async runTile(lease, part) {
          const { tile } = part;
          const { low, high } = extremesOf.get(tile)!;
          if (high === 0)
            return lease.run(tasks.leave, { ...planes, tile }, source.path).then(() => 0);
          const seconds = await runTile(lease, part);
          if (low < 1)
            await source.pool.runNow(tasks.blend, { ...planes, tile, weights }, source.path);
          return seconds;
        },
      };
    },
  };
}

async function readRegion(
  path: string,
  source: Source,
  { tiles }: Plan,
): Promise<Tasks.Weights & { isLossy: boolean }> {
  const region = await openPicture(path);
  try {
    const orientation = orientationOf(region, source);
    const task = { layout: region.layout, samples: await region.readPlane(0), orientation, tiles };
    return { ...(await source.pool.runNow(tasks.weigh, task, path)), isLossy: region.origin.lossy };
  } finally {
    await region.close();
  }
}

/** That of the image on which the region was drawn. */
function orientationOf({ path, layout }: Picture, image: Source): number {
  if (layout.planeCount > 1) {
    throw new KindredError(
      `${path}: the region has ${layout.planeCount} planes. Give one, which serves for all.`,
    );
  }
  const name = ({ width, height }: Size): string => `${width}×${height}`;
  const [drawn, seen] = [layout, image.layout].map((each) => name(new Orientation(each).shownSize));
  if (drawn === seen) return image.layout.orientation;
  // Some programs take no notice of the orientation.
  if (drawn === name(image.layout)) return 1;
  throw new KindredError(
    `${image.path}: the image is ${seen}, and the region in ${path} is ${drawn}. Make it the size of the image.`,
  );
}
