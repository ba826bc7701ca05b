import { plainPages } from '../../image/axes.ts';
import type { Axis, Metadata } from '../../image/picture.ts';

/** What a dialect of TIFF says of a file's planes. */
export interface StackDescription {
  readonly axes: readonly Axis[];
  readonly metadata?: Partial<Metadata>;
  /** For each plane, its page in the file, if the pages are in another order than the axes. */
  readonly positions?: readonly number[];
  readonly losses?: readonly string[];
}

/** For a description that does not fit the file. */
export function unexplained(dialect: string, count: number): StackDescription {
  const loss = `The ${dialect} description does not match the file's ${count} pages, so they were treated as unrelated pictures.`;
  return { axes: plainPages(count), losses: count > 1 ? [loss] : [] };
}
