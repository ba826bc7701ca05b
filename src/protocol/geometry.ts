import type { Rect, Size } from '../core/image/planes.ts';
import type { FrameAxis } from './model.ts';

export { clamp } from '../core/image/statistics.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export function overlaps(a: Rect, b: Rect): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** The level of the pyramid at which the whole picture is at most `pixels` wide and high. */
export function levelWithin({ width, height }: Size, pixels: number): number {
  return Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / pixels)));
}

/** The step along each axis, fastest first, that an index stands for. */
export function stepsOf(index: number, axes: readonly Pick<FrameAxis, 'size'>[]): number[] {
  return axes.map(({ size }) => {
    const step = index % size;
    index = Math.floor(index / size);
    return step;
  });
}

export function indexOf(
  steps: readonly number[],
  axes: readonly Pick<FrameAxis, 'size'>[],
): number {
  return axes.reduceRight((index, { size }, axis) => index * size + steps[axis], 0);
}

/** Settings name the file's rows and columns, which its orientation may turn on the screen. */
export function shownDirection(stored: 'rows' | 'columns', isTransposed = false): string {
  return (stored === 'rows') === isTransposed ? 'vertical' : 'horizontal';
}
