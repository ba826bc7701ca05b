import { type Channels, type Place, Raster } from '../../kernels/index.ts';

/** Enough weight that no block starts at a pixel, and that none changes it. */
const SETTLED = 1000;

/**
 * For `kernelWiener`, a weight that settles all but the brief events of a stack: the pixels that
 * stand out from both neighbouring frames by `contrast`, and those beside them. The other frames
 * know nothing of these, and only wear them down.
 */
export function settledOutsideEvents(estimate: Channels, contrast: number): Raster {
  const settled = new Raster(estimate[0]).fill(SETTLED);
  const { width, height, depth } = settled;
  for (const raster of estimate) {
    for (let z = 0; z < depth; z++) {
      const frames = [z > 0 ? z - 1 : z + 1, z, z + 1 < depth ? z + 1 : z - 1];
      for (let y = 0; y < height; y++) {
        const [before, now, after] = frames.map((frame) => raster.row(y, frame));
        for (let x = 0; x < width; x++) {
          const rise = now[x] - Math.max(before[x], after[x]);
          const fall = Math.min(before[x], after[x]) - now[x];
          if (rise >= contrast || fall >= contrast) unsettle(settled, { x, y, z });
        }
      }
    }
  }
  return settled;
}

function unsettle(settled: Raster, { x, y, z }: Place): void {
  for (let row = Math.max(y - 1, 0); row < Math.min(y + 2, settled.height); row++) {
    settled.row(row, z).fill(0, Math.max(x - 1, 0), x + 2);
  }
}
