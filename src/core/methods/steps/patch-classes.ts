import { Group, kMeans, nearestRows, type Raster, scoped } from '../../kernels/index.ts';
import { Random } from '../../random.ts';
import type { Tile } from '../contract/method.ts';
import { matchesAt } from './patch-places.ts';
import { removeLevels } from './principal-axes.ts';

export interface Classing {
  readonly patch: number;
  /** The most classes. Few patches get fewer, so that each class can teach a basis. */
  readonly count: number;
}

const PATCHES_PER_CLASS = 256;
const ROUNDS = 5;

/** Sorts patches by their pattern, whatever their brightness. Each class lists indices of `positions`. */
export function classifyPatches(
  guide: Raster,
  positions: readonly number[],
  tile: Tile,
  { patch, count: most }: Classing,
): number[][] {
  if (positions.length === 0) return [];
  const count = Math.min(most, Math.ceil(positions.length / PATCHES_PER_CLASS));
  const classes = Array.from({ length: count }, (): number[] => []);
  scoped(() => {
    const patterns = new Group({ patch, count: positions.length });
    removeLevels(patterns.gather([guide], matchesAt(positions)));
    const random = new Random(tile.origin.x, tile.origin.y);
    const centres = kMeans(patterns, { count, rounds: ROUNDS, random });
    nearestRows(patterns, centres).forEach((label, index) => classes[label].push(index));
  });
  return classes.filter((members) => members.length > 0);
}
