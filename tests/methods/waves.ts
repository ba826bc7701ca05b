import { Progress } from '../../src/core/methods/contract/progress.ts';
import { createPlanes } from '../../src/core/image/planes.ts';

/** Squares side by side, each of stripes with its own radians a pixel across and down. */
export function waves(side, frequencies) {
  const width = side * frequencies.length;
  const planes = createPlanes({ width, height: side }, 1);
  planes.channels[0].forEach((_, at, samples) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const [across, down] = frequencies[Math.floor(x / side)];
    samples[at] = 128 + 50 * Math.sin(across * x + down * y);
  });
  return planes;
}

/** Enough of a tile to run one step of a method. */
export const plainTile = (sigma) => ({
  sigma,
  origin: { x: 0, y: 0 },
  progress: new Progress(() => {}),
});
