import type { Recipe } from '../../../core/denoise/settings.ts';
import { indices } from '../../../core/image/statistics.ts';
import { isFine } from '../../../core/noise/model.ts';
import type { Source } from '../../sources/source.ts';
import type { Findings } from '../../tiling/plan.ts';
import { TiledRendering } from '../../tiling/rendering.ts';
import { bandsOf } from '../../tiling/samples.ts';
import { channelAxis, planeOfChannel } from '../../tiling/slab-grid.ts';
import { planDenoising } from './plan.ts';

const TILES = 4;
const TILE_SIDE = { image: 256, stack: 96 };

/** What denoising would report, from a few small tiles of each channel's middle plane. */
export async function tryDenoising(source: Source, recipe: Recipe): Promise<Findings> {
  const { layout, pool } = source;
  const axis = channelAxis(layout);
  const frames = layout.planeCount / axis.size;
  const tileSide = frames > 1 ? TILE_SIDE.stack : TILE_SIDE.image;
  const plan = await planDenoising({ source, others: [], recipe, tileSide });
  const { noise = [] } = await plan.findings();
  const isGrey = bandsOf(layout).every((band) => band.length === 1);
  if (isGrey && noise.some((model) => model.kind !== 'unknown' && isFine(model))) {
    const rendering = new TiledRendering(pool, layout, plan);
    const fromMiddle = plan.tiles.map(({ x, y, width, height }) =>
      Math.hypot(2 * x + width - layout.width, 2 * y + height - layout.height),
    );
    const tiles = indices(plan.tiles.length).sort((a, b) => fromMiddle[a] - fromMiddle[b]);
    for (const channel of indices(axis.size)) {
      const plane = await rendering.plane(planeOfChannel(axis, channel, frames >> 1));
      await plane.clean(tiles.slice(0, TILES));
    }
  }
  return plan.findings();
}
