import { coordinatesOf, planeCountOf, tidyAxes } from './axes.ts';
import type { Axis } from './picture.ts';

/** A grid with more places than this for each plane is taken for a wrong description. */
const MAX_PLACES_PER_PLANE = 4;

/** A plane, or a file, and its coordinate on each axis. */
export interface Placed<T> {
  readonly at: readonly number[];
  readonly item: T;
}

export interface Grid<T> {
  readonly axes: readonly Axis[];
  /** The coordinates in use, rising, for each of the axes that were given. */
  readonly used: readonly (readonly number[])[];
  /** What lies at each place. An acquisition that stopped early leaves some empty. */
  readonly items: readonly (T | undefined)[];
}

/** The smallest grid on these axes, fastest first, that holds the items: each in its own place. */
export function gridOf<T>(
  axes: readonly Omit<Axis, 'size'>[],
  placed: readonly Placed<T>[],
): Grid<T> | undefined {
  const used = axes.map((_, axis) =>
    [...new Set(placed.map(({ at }) => at[axis]))].sort((a, b) => a - b),
  );
  const sized = axes.map(({ name, steps }, axis): Axis => {
    const values = used[axis].map((step) => steps?.values[step] ?? step);
    return { name, size: values.length, ...(steps && { steps: { ...steps, values } }) };
  });
  const count = planeCountOf(sized);
  if (placed.length === 0 || count > MAX_PLACES_PER_PLANE * placed.length) return undefined;
  const ranks = used.map((steps) => new Map(steps.map((step, rank) => [step, rank])));
  const items = Array<T | undefined>(count).fill(undefined);
  for (const { at, item } of placed) {
    const index = sized.reduceRight(
      (sum, { size }, axis) => sum * size + ranks[axis].get(at[axis])!,
      0,
    );
    if (items[index] !== undefined) return undefined;
    items[index] = item;
  }
  return { axes: tidyAxes(sized), used, items };
}

/** The part of `axes` that was filled when an acquisition stopped after `count` planes. */
export function axesReached(axes: readonly Axis[], count: number): Axis[] {
  const last = coordinatesOf(count - 1, axes);
  const slowest = last.findLastIndex((step) => step > 0);
  const reached = axes.slice(0, slowest + 1);
  return reached.map((axis, at) => (at < slowest ? axis : { name: axis.name, size: last[at] + 1 }));
}
