import { Block } from './block.ts';
import { type Matrix, Vector } from './matrix.ts';
import type { Raster } from './raster.ts';
import { scoped, wasm } from './runtime.ts';

/** Blurs each frame with a Gaussian of `sigma` pixels, mirrored at the edges. `out` may be `from`. */
export function smooth(out: Raster, from: Raster, sigma: number): Raster {
  const { width, height, depth, stride } = from;
  const reach = Math.ceil(2.5 * sigma);
  scoped(() => {
    const taps = new Vector(2 * reach + 1);
    let total = 0;
    for (let at = 0; at < taps.length; at++) {
      taps.put(at, Math.exp(-0.5 * ((at - reach) / sigma) ** 2));
      total += taps.at(at);
    }
    taps.scale(1 / total);
    const scratch = new Block((height + 2 * reach + 1) * stride, 2 * reach);
    for (let z = 0; z < depth; z++) {
      const [target, frame] = [out.address(0, 0, z), from.address(0, 0, z)];
      wasm.smoothFrame(
        target,
        frame,
        width,
        height,
        4 * stride,
        taps.pointer,
        reach,
        scratch.pointer,
      );
    }
  });
  return out;
}

/**
 * Applies a square matrix along one axis of the frames, on which neighbours are `step` frames apart.
 * `out` may not be `from`.
 */
export function combineFrames(out: Raster, from: Raster, matrix: Matrix, step = 1): Raster {
  const bytes = from.position(0, 0, step);
  for (let z = 0; z < from.depth; z += matrix.rows * step) {
    const [target, frames] = [out.address(0, 0, z), from.address(0, 0, z)];
    wasm.combineFrames(
      target,
      frames,
      bytes,
      matrix.rows,
      matrix.pointer,
      4 * matrix.stride,
      bytes,
    );
  }
  return out;
}

/** The mean of x·y, over the columns that fill whole vectors. */
export function meanProduct(x: Raster, y: Raster): number {
  const [width, rows] = [x.width & ~3, x.height * x.depth];
  let total = 0;
  for (let row = 0; row < rows; row++) {
    total += wasm.dot(x.address(0, row), y.address(0, row), 4 * width);
  }
  return total / (width * rows);
}
