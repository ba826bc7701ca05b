import {
  Aggregator,
  type Channels,
  type Group,
  Matcher,
  Matches,
  scoped,
  type Search,
} from '../../kernels/index.ts';
import type { Tile } from '../method.ts';
import { gridLine } from './grid.ts';

export interface Grouping extends Search {
  /** Pixels between reference patches, at most the patch's side. */
  readonly step: number;
}

/** The matches of every reference patch on a grid that covers the tile. */
export function matchGroups(guide: Channels, tile: Tile, grouping: Grouping): Matches[] {
  const { width, height, depth } = guide[0];
  const { patch, step, count } = grouping;
  const matcher = new Matcher(guide, grouping);
  const groups: Matches[] = [];
  for (let z = 0; z < depth; z++) {
    // Each frame's grid is shifted, so that together they sample a still scene more finely.
    const shift = { x: Math.round(z * step * 0.755), y: Math.round(z * step * 0.57) };
    const rows = gridLine({ origin: tile.origin.y + shift.y, length: height }, patch, step);
    for (const y of rows) {
      tile.progress.report((z + y / height) / depth);
      const stagger = Math.floor((tile.origin.y + shift.y + y) / step) % 2 ? step >> 1 : 0;
      const side = { origin: tile.origin.x + shift.x + stagger, length: width };
      for (const x of gridLine(side, patch, step)) {
        groups.push(matcher.find({ x, y, z }, new Matches(count)));
      }
    }
  }
  return groups;
}

export interface GroupPass {
  readonly groups: readonly Matches[];
  readonly patch: number;
  /** See `Aggregator`. */
  readonly taper?: number;
  /** Returns the filtered patches of one group, with their weights. */
  readonly filter: (matches: Matches) => Group;
}

/** Filters every group, then writes the weighted mean of all their patches to `out`. */
export function filterGroups(
  out: Channels,
  tile: Tile,
  { groups, patch, taper, filter }: GroupPass,
): void {
  scoped(() => {
    const aggregator = new Aggregator(out, patch, taper);
    groups.forEach((matches, index) => {
      if (index % 128 === 0) tile.progress.report(index / groups.length);
      aggregator.add(filter(matches), matches);
    });
    aggregator.finish(out);
  });
}
