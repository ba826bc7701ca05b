import { plainPages, planeCountOf, tidyAxes } from '../../image/axes.ts';
import type { Axis } from '../../image/picture.ts';

/** The description that Python's tifffile writes, such as `{"shape": [5, 64, 64], "axes": "TYX"}`. */
export interface Shape {
  readonly sizes: readonly number[];
  readonly letters: string;
  /** Only the first plane has a directory. */
  readonly isTruncated: boolean;
}

const NAMES: Partial<Record<string, Axis['name']>> = { C: 'c', Z: 'z', T: 't' };

export function readShape(description = ''): Shape | undefined {
  const sizes = /^\{.*?"shape": ?\[([\d, ]{1,200})\]/s.exec(description)?.[1];
  if (!sizes) return undefined;
  return {
    sizes: sizes.split(',').map(Number),
    letters: /"axes": ?"([A-Z]+)"/.exec(description)?.[1] ?? '',
    isTruncated: /"truncated": ?true/.test(description),
  };
}

/** The leading sizes count planes; the rest describe one plane. */
export function shapeAxes({ sizes, letters }: Shape, count: number): Axis[] {
  const axes: Axis[] = [];
  for (const [index, size] of sizes.entries()) {
    if (planeCountOf(axes) === count) return tidyAxes(axes);
    axes.unshift({ name: NAMES[letters[index]] ?? 'page', size });
  }
  return plainPages(count);
}
