import { Matrix } from '../../kernels/index.ts';
import { Transform } from './transform.ts';
import { PATCH, type Union } from './union.ts';

const AREA = PATCH * PATCH;

/** A patch's pixels, in the order in which a turned patch takes them. */
export type Order = readonly number[];

/**
 * FRIST's flips and rotations. A rotation reads the pixels in the order in which a slanted line
 * sweeps over them. That order changes only where the line can pass through two pixels at once.
 */
export function flipsAndRotations(): Order[] {
  const pixels = Array.from({ length: AREA }, (_, i) => i);
  const slopes = new Set(pixels.slice(1).map((i) => Math.floor(i / PATCH) / (i % PATCH)));
  const rising = [...slopes].map(Math.atan);
  const falling = rising.filter((angle) => angle > 0 && angle < Math.PI / 2).map((angle) => -angle);
  const critical = [...falling, ...rising].sort((a, b) => a - b);
  return critical.flatMap((from, index) => {
    const angle = (from + (critical[index + 1] ?? critical[0] + Math.PI)) / 2;
    const height = (i: number): number =>
      Math.floor(i / PATCH) * Math.cos(angle) - (i % PATCH) * Math.sin(angle);
    const order = [...pixels].sort((a, b) => height(a) - height(b));
    return [order, order.map((i) => i + PATCH - 1 - 2 * (i % PATCH))];
  });
}

/** One parent transform, applied to the patch in each of several orders. */
export class Orientations implements Union {
  readonly members: readonly Transform[];

  constructor(
    private readonly orders: readonly Order[],
    private readonly parent: Transform,
  ) {
    this.members = orders.map(() => new Transform(new Matrix(AREA, AREA)));
    this.inherit();
  }

  /** The parent learns from the patches of every member. */
  update(): void {
    const pooled = this.parent.correlation.values;
    this.members.forEach(({ correlation }, label) => {
      const [seen, order] = [correlation.values, this.orders[label]];
      for (let row = 0; row < seen.length; row += AREA) {
        for (let i = 0; i < AREA; i++) pooled[row + i] += seen[row + order[i]];
      }
      correlation.fill(0);
    });
    this.parent.update();
    this.inherit();
  }

  /** The same parent in the `count` orders that have been used most. */
  mostUsed(uses: readonly number[], count: number): Orientations {
    const labels = [...uses.keys()].sort((a, b) => uses[b] - uses[a]).slice(0, count);
    return new Orientations(
      labels.map((label) => this.orders[label]),
      this.parent,
    );
  }

  private inherit(): void {
    const parent = this.parent.atoms.values;
    this.members.forEach(({ atoms, analysis }, label) => {
      const [own, order] = [atoms.values, this.orders[label]];
      for (let row = 0; row < own.length; row += AREA) {
        for (let i = 0; i < AREA; i++) own[row + order[i]] = parent[row + i];
      }
      analysis.transpose(atoms);
    });
  }
}
