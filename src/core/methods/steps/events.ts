import { Raster } from '../../kernels/index.ts';

/** Enough weight that no block starts at a pixel, and that none changes it. */
const SETTLED = 1000;

/**
 * For `kernelWiener`, a weight that settles all but the brief events of a stack: the pixels that
 * stand out from both neighbouring frames by `contrast`, and those beside them. The other frames
 * know nothing of these, and only wear them down.
 */
export function settledOutsideEvents(estimate: Raster, contrast: number): Raster {
  const { width, height, depth } = estimate;
  const settled = new Raster(estimate).fill(SETTLED);
  for (let z = 0; z < depth; z++) {
    const [previous, next] = [z > 0 ? z - 1 : z + 1, z + 1 < depth ? z + 1 : z - 1];
    for (let y = 0; y < height; y++) {
      const [before, now, after] = [previous, z, next].map((frame) => estimate.row(y, frame));
      const around = [y - 1, y, y + 1].map((row) => settled.row(Math.max(0, Math.min(row, height - 1)), z));
      for (let x = 0; x < width; x++) {
        const rise = now[x] - Math.max(before[x], after[x]);
        const fall = Math.min(before[x], after[x]) - now[x];
        if (rise < contrast && fall < contrast) continue;
        for (const row of around) row.fill(0, Math.max(x - 1, 0), x + 2);
      }
    }
  }
  return settled;
}
