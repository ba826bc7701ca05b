import { plainPages, planeCountOf } from '../../image/axes.ts';
import { axesReached } from '../../image/grid.ts';
import type { Axis, Metadata } from '../../image/picture.ts';

/** For each plane, its page in the file. A plane that was never acquired has none. */
export type Positions = readonly (number | undefined)[];

/** What a dialect of TIFF says of a file's planes. */
export interface StackDescription {
  readonly axes: readonly Axis[];
  readonly metadata?: Partial<Metadata>;
  /** Without these, the pages are in the order of the axes, and may end early. */
  readonly positions?: Positions;
  readonly losses?: readonly string[];
  readonly isUnexplained?: boolean;
}

/** For a description that does not fit the file. */
export function unexplained(dialect: string, count: number): StackDescription {
  const loss = `The ${dialect} description does not match the file's ${count} pages, so they were treated as unlabelled pages.`;
  return { axes: plainPages(count), losses: count > 1 ? [loss] : [], isUnexplained: true };
}

/** For pages that follow the axes that were planned, for as long as the acquisition ran. */
export function inOrder(
  dialect: string,
  planned: readonly Axis[],
  count: number,
): StackDescription {
  return planeCountOf(planned) >= count
    ? { axes: axesReached(planned, count) }
    : unexplained(dialect, count);
}
