import {
  Aggregator,
  type Channels,
  type Group,
  Matcher,
  Matches,
  type Place,
  scoped,
  type Search,
} from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { gridLine } from './grid.ts';

export interface Grouping extends Search {
  /** Pixels between reference patches, at most the patch's side. */
  readonly step: number;
  /** See `Aggregator`. */
  readonly taper?: number;
  /** Which reference patches are worth a group. By default, all. */
  readonly only?: (place: Place) => boolean;
}

export interface Groups extends Grouping {
  /** One for each reference patch. A step that lowers `count` takes the nearest of them. */
  readonly matches: readonly Matches[];
}

/** Finds the kin of every reference patch on a grid that covers the tile. */
export function matchGroups(guide: Channels, tile: Tile, grouping: Grouping): Groups {
  const { width, height, depth } = guide[0];
  const { patch, step, count } = grouping;
  const matcher = new Matcher(guide, grouping);
  const matches: Matches[] = [];
  for (let z = 0; z < depth; z++) {
    // Each frame's grid is shifted, so that together they sample a still scene more finely.
    const left = tile.origin.x + Math.round(z * step * 0.755);
    const top = tile.origin.y + Math.round(z * step * 0.57);
    for (const y of gridLine({ origin: top, length: height }, patch, step)) {
      tile.progress.report((z + y / height) / depth);
      // Rows are laid like bricks, so that the patches' edges do not line up.
      const stagger = (Math.floor((top + y) / step) & 1) * (step >> 1);
      for (const x of gridLine({ origin: left + stagger, length: width }, patch, step)) {
        if (grouping.only?.({ x, y, z }) === false) continue;
        matches.push(matcher.find({ x, y, z }, new Matches(count)));
      }
    }
  }
  return { ...grouping, matches };
}

/**
 * Asks `filter` for each group's cleaned patches and their weights, then writes the weighted mean
 * of them all to `out`. Until then `out` is untouched, so the filter may read it.
 */
export function filterGroups(
  out: Channels,
  tile: Tile,
  groups: Groups,
  filter: (matches: Matches) => Group,
): void {
  scoped(() => {
    const aggregator = new Aggregator(out, groups.patch, groups.taper);
    groups.matches.forEach((matches, index) => {
      if (index % 32 === 0) tile.progress.report(index / groups.matches.length);
      aggregator.add(filter(matches), matches);
    });
    aggregator.finish(out);
  });
}
