import type { Rect, Size } from '../../core/image/planes.ts';
import type { Layout } from '../image/picture.ts';
import { isLarge, REGION_SIDE } from '../image/region-size.ts';
import { blockOf, blocksIn, cellsIn } from './cells.ts';
import type { StorePlan } from './store-plan.ts';

function fileShape({ levels: [{ spec }] }: StorePlan): readonly number[] {
  return spec.shard ?? spec.chunk;
}

/** Each is made of whole chunks or shards. */
export function regionsOf(plan: StorePlan, { width, height }: Size): Rect[] {
  if (!isLarge({ width, height })) return [{ x: 0, y: 0, width, height }];
  const side = fileShape(plan)
    .slice(-2)
    .map((size) => size * Math.floor(REGION_SIDE / size));
  return Array.from(cellsIn(blocksIn([height, width], side)), ([row, column]) => {
    const [y, x] = [row * side[0], column * side[1]];
    return { x, y, width: Math.min(side[1], width - x), height: Math.min(side[0], height - y) };
  });
}

/** Where the files of a plane's sample lie, along each axis but the last two. */
export function layerOf(plan: StorePlan, index: number, sample = 0): number[] {
  return blockOf(plan.placeOf(index, sample), fileShape(plan));
}

export function layersOf(plan: StorePlan, { planeCount }: Layout): number[][] {
  const layers = new Map<string, number[]>();
  for (let index = 0; index < planeCount; index++) {
    const key = layerOf(plan, index).join();
    const layer = layers.get(key) ?? [];
    layers.set(key, layer);
    layer.push(index);
  }
  return [...layers.values()];
}
