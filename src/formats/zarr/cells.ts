/** Every whole-number point from `from` up to but not including `to`, with the last index fastest. */
export function* cellsBetween(from: readonly number[], to: readonly number[]): Generator<number[]> {
  if (from.some((start, axis) => start >= to[axis])) return;
  const cell = [...from];
  for (;;) {
    yield [...cell];
    let axis = cell.length - 1;
    for (; axis >= 0 && ++cell[axis] === to[axis]; axis--) cell[axis] = from[axis];
    if (axis < 0) return;
  }
}

export function cellsIn(shape: readonly number[]): Generator<number[]> {
  return cellsBetween(
    shape.map(() => 0),
    shape,
  );
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

/** How many blocks cover `shape` along each axis. */
export function blocksIn(shape: readonly number[], block: readonly number[]): number[] {
  return shape.map((size, axis) => Math.ceil(size / block[axis]));
}

export function blockOf(cell: readonly number[], block: readonly number[]): number[] {
  return cell.map((at, axis) => Math.floor(at / block[axis]));
}

export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

/** Where a cell of the whole array lies within its own block. */
export function offsetIn(
  cell: readonly number[],
  block: readonly number[],
  strides = stridesOf(block),
): number {
  return cell.reduce((sum, at, axis) => sum + (at % block[axis]) * strides[axis], 0);
}
