// Cells hang on the image's corner, and not on the tile's `origin`, so that neighbouring tiles agree.
import type { Point } from '../geometry.ts';
import { Raster } from './raster.ts';
import { allocate, scoped, wasm } from './runtime.ts';

/** Where the half-size version of a raster that starts at `origin` starts. */
export function halveOrigin({ x, y }: Point): Point {
  return { x: x >> 1, y: y >> 1 };
}

/** The means of 2×2 cells. White noise stays white, at half its σ. */
export function halved(raster: Raster, origin: Point): Raster {
  const { width, height, depth } = raster;
  const [left, top] = [origin.x & 1, origin.y & 1];
  const half = new Raster({
    width: (left + width + 1) >> 1,
    height: (top + height + 1) >> 1,
    depth,
  });
  scoped(() => {
    const scratch = allocate(width + 16) + 16;
    for (let z = 0; z < depth; z++) {
      for (let y = 0; y < half.height; y++) {
        const above = raster.address(0, Math.max(2 * y - top, 0), z);
        const below = raster.address(0, Math.min(2 * y - top + 1, height - 1), z);
        wasm.halveRow(half.address(0, y, z), above, below, width, left, scratch);
      }
    }
  });
  return half.clearPadding();
}

/** Enlarges `half` smoothly to the size of `raster`, and adds `factor` times that to it. */
export function addDoubled(raster: Raster, half: Raster, origin: Point, factor = 1): Raster {
  const [left, top] = [origin.x & 1, origin.y & 1];
  scoped(() => {
    const scratch = allocate(half.width + 16) + 16;
    const doubled = allocate(2 * half.width + 16);
    for (let z = 0; z < raster.depth; z++) {
      for (let y = top; y < top + raster.height; y++) {
        const beside = Math.min(Math.max((y >> 1) + (y & 1 ? 1 : -1), 0), half.height - 1);
        const [near, far] = [half.address(0, y >> 1, z), half.address(0, beside, z)];
        wasm.doubleRow(doubled, near, far, half.width, scratch);
        const row = raster.address(0, y - top, z);
        wasm.mix(row, 1, row, factor, doubled + 4 * left, 4 * raster.width);
      }
    }
  });
  return raster.clearPadding();
}

/** Adds `factor` times what is left of `extra` after it has been halved `octaves` times. */
export function addCoarse(
  raster: Raster,
  extra: Raster,
  { origin, octaves, factor }: { origin: Point; octaves: number; factor?: number },
): Raster {
  return scoped(() => {
    const half = halved(extra, origin);
    const coarser = { origin: halveOrigin(origin), octaves: octaves - 1 };
    const smooth = octaves > 1 ? addCoarse(new Raster(half), half, coarser) : half;
    return addDoubled(raster, smooth, origin, factor);
  });
}
