// A result that is a folder can be written part by part: by regions, where a plane is too large to
// hold, and by several tasks at once. Parts hang on the image alone, so the result is the same.
import type { Rect } from '../../core/image/planes.ts';
import {
  blankPlane,
  copyRect,
  type Division,
  type Layout,
  type Samples,
} from '../../formats/index.ts';
import type { Plan } from '../tiling/plan.ts';
import { Pace, type Watching } from '../tiling/progress.ts';
import { TiledRendering } from '../tiling/rendering.ts';
import type { Pool } from '../workers/pool.ts';
import type { Turn } from '../workers/waiting.ts';

/** Cleaned with each region and then cut off, so that no seam shows. */
const MARGIN = 128;

/** The `index`-th of `count` shares, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Plans the same job for one part of each plane. */
export type RegionPlanner = (box: Rect) => Promise<Plan>;

interface Whole {
  readonly pool: Pool;
  readonly input: Layout;
  readonly plan: Plan;
  readonly planRegion?: RegionPlanner;
}

interface Part {
  readonly name: string;
  readonly region: Rect;
  readonly planes: readonly number[];
}

/** Layers that begin in one slab go together, so that few slabs are cleaned twice. */
function partsOf({ plan, planRegion }: Whole, { regions, layers }: Division): Part[] {
  const bySlab = new Map<number, number[][]>();
  for (const layer of layers) {
    const [first] = plan.slabs.around(layer[0]).own;
    bySlab.set(first, [...(bySlab.get(first) ?? []), [...layer]]);
  }
  const groups = [...bySlab.values()].map((group) => group.flat());
  const { width, height } = plan.layout;
  return (planRegion ? regions : [{ x: 0, y: 0, width, height }]).flatMap((region) =>
    groups.map((planes) => ({
      name: `${region.x}-${region.y}-${planes[0]}-${planes.length}`,
      region,
      planes,
    })),
  );
}

function withMargin({ x, y, width, height }: Rect, size: Layout): Rect {
  const [left, top] = [Math.max(x - MARGIN, 0), Math.max(y - MARGIN, 0)];
  const [right, bottom] = [
    Math.min(x + width + MARGIN, size.width),
    Math.min(y + height + MARGIN, size.height),
  ];
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The parts of one region. `onPart` is awaited when each is on the disk. */
async function writeRegion(
  { pool, input, plan, planRegion }: Whole,
  parts: readonly Part[],
  { division, onPart }: { division: Division; onPart: (part: Part) => Promise<void> | void },
  turn: Turn & Watching,
): Promise<void> {
  const [{ region }] = parts;
  const box = withMargin(region, plan.layout);
  const own = planRegion ? await planRegion(box) : plan;
  const { width, height } = region;
  const cut = (samples: Samples): Samples => {
    if (!planRegion) return samples;
    const layout = { ...own.layout, width, height };
    pool.reclaimer.makeRoom(samples.byteLength);
    const to = { samples: blankPlane(layout), width, x: 0, y: 0 };
    copyRect(
      { samples, layout: own.layout },
      { x: region.x - box.x, y: region.y - box.y, width, height },
      to,
    );
    return to.samples;
  };
  const owners = new Map(
    parts.flatMap((part) => {
      const tally = { part, missing: part.planes.length };
      return part.planes.map((plane) => [plane, tally] as const);
    }),
  );
  const rendering = new TiledRendering(
    pool,
    planRegion ? { ...input, width: box.width, height: box.height } : input,
    own,
  );
  await rendering.forEachPlane(
    async (index, samples) => {
      const tally = owners.get(index);
      if (!tally) return;
      await division.writeRegion(index, region, cut(samples));
      if (--tally.missing === 0) await onPart(tally.part);
    },
    { ...turn, isWanted: (index) => owners.has(index) },
  );
}

/** All the parts, or those of a shard. It gives whether the result is now ours to finish. */
export async function writeInParts(
  whole: Whole,
  division: Division,
  { shard, onProgress, ...turn }: Turn & Watching & { readonly shard?: Shard },
): Promise<boolean> {
  const all = partsOf(whole, division);
  const { index = 1, count = 1 } = shard ?? {};
  const finished = shard ? await division.finishedParts() : new Set<string>();
  const ours = all
    .slice(Math.floor(((index - 1) * all.length) / count), Math.floor((index * all.length) / count))
    .filter(({ name }) => !finished.has(name));
  const onPart = ({ name }: Part): Promise<void> | void => shard && division.markFinished(name);
  const pace = new Pace();
  for (let from = 0, to = 0; from < ours.length; from = to) {
    while (to < ours.length && ours[to].region === ours[from].region) to++;
    await writeRegion(
      whole,
      ours.slice(from, to),
      { division, onPart },
      {
        ...turn,
        onProgress: ({ fraction }) =>
          onProgress?.(pace.progress(from + fraction * (to - from), ours.length)),
      },
    );
  }
  if (!shard) return true;
  const now = await division.finishedParts();
  return all.every(({ name }) => now.has(name)) && division.claim();
}
