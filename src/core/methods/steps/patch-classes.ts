import {
  type Eigen,
  Group,
  kMeans,
  Matches,
  Matrix,
  nearestRows,
  type Raster,
  scoped,
} from '../../kernels/index.ts';
import { Random } from '../../random.ts';
import type { Tile } from '../method.ts';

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
    removeBrightness(patterns.gather([guide], matchesAt(positions)));
    const random = new Random(tile.origin.x, tile.origin.y);
    const centres = kMeans(patterns, { count, rounds: ROUNDS, random });
    nearestRows(patterns, centres).forEach((label, index) => classes[label].push(index));
  });
  return classes.filter((members) => members.length > 0);
}

export function matchesAt(positions: readonly number[]): Matches {
  const matches = new Matches(positions.length);
  positions.forEach((position, index) => matches.setPosition(index, position));
  return matches;
}

/** Leaves in `eigen` the principal axes of a centred group, and the variance along each. */
export function principalAxes(group: Group, eigen: Eigen): Eigen {
  const { rows, columns } = group;
  return scoped(() => eigen.decompose(new Matrix(columns, columns).gram(group).scale(1 / rows)));
}

function removeBrightness({ values, rows, columns, stride }: Group): void {
  for (let start = 0; start < rows * stride; start += stride) {
    let sum = 0;
    for (let at = start; at < start + columns; at++) sum += values[at];
    for (let at = start; at < start + columns; at++) values[at] -= sum / columns;
  }
}
