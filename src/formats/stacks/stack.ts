import type { Axis, Metadata } from '../picture.ts';

/** What a dialect of TIFF says of a file's planes. */
export interface StackDescription {
  readonly axes: readonly Axis[];
  readonly metadata?: Partial<Metadata>;
  /** For each plane, its page in the file, if the pages are in another order than the axes. */
  readonly positions?: readonly number[];
  readonly losses?: readonly string[];
}

export function planeCountOf(axes: readonly Axis[]): number {
  return axes.reduce((count, axis) => count * axis.size, 1);
}

export function sizeAlong(axes: readonly Axis[], name: Axis['name']): number {
  return planeCountOf(axes.filter((axis) => axis.name === name));
}

/** Without the axes of length 1, and with neighbours of one name joined. */
export function tidyAxes(axes: readonly Axis[]): Axis[] {
  const tidy: Axis[] = [];
  for (const { name, size } of axes.filter((axis) => axis.size > 1)) {
    const joined = tidy.at(-1)?.name === name ? tidy.pop() : undefined;
    tidy.push({ name, size: size * (joined?.size ?? 1) });
  }
  return tidy;
}

export function plainPages(count: number): Axis[] {
  return tidyAxes([{ name: 'page', size: count }]);
}

/** For a description that does not fit the file. */
export function unexplained(dialect: string, count: number): StackDescription {
  const loss = `The ${dialect} description does not match the file's ${count} pages, so they were treated as unrelated pictures.`;
  return { axes: plainPages(count), losses: count > 1 ? [loss] : [] };
}

/** Where each plane lies when the same axes run in the order of `names`, fastest first. */
export function reorder(axes: readonly Axis[], names: readonly Axis['name'][]): number[] {
  const sorted = axes.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  const strides = axes.map((axis) => planeCountOf(sorted.slice(0, sorted.indexOf(axis))));
  return Array.from({ length: planeCountOf(axes) }, (_, index) =>
    coordinatesOf(index, axes).reduce(
      (sum, coordinate, axis) => sum + coordinate * strides[axis],
      0,
    ),
  );
}

export function coordinatesOf(index: number, axes: readonly Axis[]): number[] {
  return axes.map(({ size }, axis) => Math.floor(index / planeCountOf(axes.slice(0, axis))) % size);
}

/** From black to this red, green and blue. */
export function rampTo(colour: ArrayLike<number>): Uint8Array {
  return Uint8Array.from({ length: 768 }, (_, at) =>
    Math.round((colour[at >> 8] * (at % 256)) / 255),
  );
}

/** A measure, or undefined for the zeros and blanks that stand for "unknown". */
export function positive(value: string | number | undefined): number | undefined {
  const number = Number(value);
  return number > 0 && number < Infinity ? number : undefined;
}
