import type { Axis } from './picture.ts';

type Sizes = readonly Pick<Axis, 'size'>[];

export function planeCountOf(axes: Sizes): number {
  return axes.reduce((count, axis) => count * axis.size, 1);
}

export function sizeAlong(axes: readonly Axis[], name: Axis['name']): number {
  return planeCountOf(axes.filter((axis) => axis.name === name));
}

/** Without the axes of length 1, and with neighbours of one name joined. */
export function tidyAxes(axes: readonly Axis[]): Axis[] {
  const tidy: Axis[] = [];
  for (const axis of axes.filter(({ size }) => size > 1)) {
    const joined = tidy.at(-1)?.name === axis.name ? tidy.pop() : undefined;
    tidy.push(joined ? { name: axis.name, size: axis.size * joined.size } : axis);
  }
  return tidy;
}

export function plainPages(count: number): Axis[] {
  return tidyAxes([{ name: 'page', size: count }]);
}

/** Where each plane lies when the very same axes run in another order, fastest first. */
export function reorder(axes: readonly Axis[], sorted: readonly Axis[]): number[] {
  const strides = axes.map((axis) => planeCountOf(sorted.slice(0, sorted.indexOf(axis))));
  return Array.from({ length: planeCountOf(axes) }, (_, index) =>
    coordinatesOf(index, axes).reduce(
      (sum, coordinate, axis) => sum + coordinate * strides[axis],
      0,
    ),
  );
}

export function coordinatesOf(index: number, axes: Sizes): number[] {
  return axes.map(({ size }, axis) => Math.floor(index / planeCountOf(axes.slice(0, axis))) % size);
}
