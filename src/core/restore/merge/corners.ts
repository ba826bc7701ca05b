// Points of one grey frame, and where they are in another.
import type { Point } from '../../image/planes.ts';
import { nearestPatch, Raster, scoped, smooth } from '../../kernels/index.ts';

/** At most one corner is taken from each cell of a grid, so that they cover the frame. */
const CELLS = 16;
/** A patch reaches this far from its corner. */
export const RADIUS = 6;

/** The slopes across and down, which are 0 at the edges. */
export function gradientsOf(grey: Raster): [Raster, Raster] {
  const [across, down] = [new Raster(grey), new Raster(grey)];
  for (let y = 1; y < grey.height - 1; y++) {
    const [above, row, below] = [-1, 0, 1].map((step) => grey.row(y + step));
    const [slopesX, slopesY] = [across.row(y), down.row(y)];
    for (let x = 1; x < grey.width - 1; x++) {
      slopesX[x] = (row[x + 1] - row[x - 1]) / 2;
      slopesY[x] = (below[x] - above[x]) / 2;
    }
  }
  return [across, down];
}

/** The places with most slope in their flattest direction (Shi and Tomasi, 1994), best first. */
export function findCorners(grey: Raster, margin: number): Point[] {
  const { width, height } = grey;
  const side = Math.ceil(Math.sqrt(width * height) / CELLS);
  const best = new Map<number, Point & { strength: number }>();
  scoped(() => {
    const [across, down] = gradientsOf(grey);
    const sums = [
      [across, across],
      [across, down],
      [down, down],
    ].map(([one, other]) => {
      const product = new Raster(grey).multiply(one, other);
      return smooth(product, product, RADIUS / 2);
    });
    for (let y = margin; y < height - margin; y += 2) {
      const [xx, xy, yy] = sums.map((raster) => raster.row(y));
      for (let x = margin; x < width - margin; x += 2) {
        const strength = xx[x] + yy[x] - Math.sqrt((xx[x] - yy[x]) ** 2 + 4 * xy[x] ** 2);
        const cell = Math.floor(y / side) * width + Math.floor(x / side);
        if (strength > (best.get(cell)?.strength ?? 0)) best.set(cell, { x, y, strength });
      }
    }
  });
  return [...best.values()].sort((one, other) => other.strength - one.strength);
}

/** The pixel of `other`, within `reach` each way, whose patch is most like the corner's. */
export function bestMatch(grey: Raster, other: Raster, corner: Point, reach: number): Point {
  const patch = 2 * RADIUS + 1;
  const own = { x: corner.x - RADIUS, y: corner.y - RADIUS };
  const [x, y] = [own.x, own.y].map((at) => Math.max(at - reach, 0));
  const width = Math.min(own.x + reach, grey.width - patch) + 1 - x;
  const height = Math.min(own.y + reach, grey.height - patch) + 1 - y;
  const found = nearestPatch(grey, { ...own, patch }, other, { x, y, width, height });
  return { x: found.x + RADIUS, y: found.y + RADIUS };
}

/** Sums of products of the slopes, x and y, and of the other frame's difference, d. */
export type Moments = Readonly<Record<'xx' | 'xy' | 'yy' | 'xd' | 'yd', number>>;

/** How much further on the other frame shows the same, if that is little (Lucas and Kanade, 1981). */
export function slightShift({ xx, xy, yy, xd, yd }: Moments): Point {
  // Along an edge there is no telling, so there it stays.
  const ridge = 0.02 * (xx + yy);
  const determinant = (xx + ridge) * (yy + ridge) - xy ** 2;
  if (!(determinant > 0)) return { x: 0, y: 0 };
  return {
    x: (xy * yd - (yy + ridge) * xd) / determinant,
    y: (xy * xd - (xx + ridge) * yd) / determinant,
  };
}
