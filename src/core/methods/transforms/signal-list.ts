import type { Place, Raster, SignalShape } from '../../kernels/index.ts';
import type { Random } from '../../random.ts';
import type { Tile } from '../contract/method.ts';
import { gridLine } from '../steps/grid.ts';
import type { Groups } from '../steps/groups.ts';

/** Where signals lie in a tile. It serves for every channel. */
export class SignalList {
  readonly count: number;

  /** `positions` has those of the first signal's slices, then the second's, and so on. */
  constructor(
    readonly shape: SignalShape,
    readonly positions: Int32Array,
  ) {
    this.count = positions.length / shape.slices;
  }

  range(first: number, count: number): SignalList {
    const { shape, positions } = this;
    const [start, end] = [first * shape.slices, (first + count) * shape.slices];
    return new SignalList(shape, positions.subarray(start, end));
  }

  pick(indices: readonly number[]): SignalList {
    const { slices } = this.shape;
    const picked = new Int32Array(indices.length * slices);
    for (let at = 0; at < picked.length; at++) {
      picked[at] = this.positions[indices[Math.floor(at / slices)] * slices + (at % slices)];
    }
    return new SignalList(this.shape, picked);
  }

  /** One list for each label from 0 to `count` − 1. */
  split(labels: Int32Array, count: number): SignalList[] {
    const members = Array.from({ length: count }, (): number[] => []);
    labels.forEach((label, index) => members[label].push(index));
    return members.map((indices) => this.pick(indices));
  }

  /** At most `count` signals, drawn evenly from along the list. */
  sample(count: number, random: Random): SignalList {
    if (count >= this.count) return this;
    const draw = (i: number): number => Math.floor(((i + random.uniform()) * this.count) / count);
    return this.pick(Array.from({ length: count }, (_, i) => draw(i)));
  }
}

/** Patches `step` pixels apart in one frame. Each frame's grid is shifted, to try every offset. */
export function gridOf(
  { width, height }: Raster,
  { origin }: Tile,
  { patch, step, z }: { patch: number; step: number; z: number },
): Place[] {
  const columns = gridLine({ origin: origin.x + z, length: width }, patch, step);
  const rows = gridLine(
    { origin: origin.y + z + Math.floor(z / step), length: height },
    patch,
    step,
  );
  return rows.flatMap((y) => columns.map((x) => ({ x, y, z })));
}

/** Blocks that run straight through `slices` frames, from every frame that has so many left. */
export function blocksOf(raster: Raster, tile: Tile, shape: SignalShape, step = 1): SignalList {
  const { patch, slices } = shape;
  const positions: number[] = [];
  for (let z = 0; z + slices <= raster.depth; z++) {
    for (const { x, y } of gridOf(raster, tile, { patch, step, z })) {
      for (let slice = 0; slice < slices; slice++) positions.push(raster.position(x, y, z + slice));
    }
  }
  return new SignalList(shape, Int32Array.from(positions));
}

/** The nearest `slices` patches of each group, as one signal. */
export function stacksOf({ patch, matches }: Groups, slices: number): SignalList {
  const positions = new Int32Array(matches.length * slices).map((_, at) =>
    matches[Math.floor(at / slices)].position(at % slices),
  );
  return new SignalList({ patch, slices }, positions);
}
