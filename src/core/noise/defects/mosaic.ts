import type { Frame } from '../../image/frame.ts';
import { indices, median } from '../../image/statistics.ts';

const BLOCK = 16;
const MOST_BLOCKS_ACROSS = 8;
/** In σ. A fainter pattern does no harm, and a sensor's own can be that strong. */
const LEAST_CONTRAST = 1.5;
/** The two greens of a cell are alike. In stripes of one row or column, no two corners are. */
const MOST_GREEN_SHARE = 0.25;

/** Whether a grey frame is a colour camera's Bayer mosaic, whose pattern would be taken for noise. */
export function showsMosaic(frame: Frame): boolean {
  if (frame.crop({ x: 0, y: 0, width: 1, height: 1 }).channels.length !== 1) return false;
  const starts = (length: number): number[] => {
    const count = Math.min(Math.floor(length / BLOCK), MOST_BLOCKS_ACROSS);
    return indices(count).map((index) => Math.floor((index * length) / count) & -2);
  };
  const blocks = starts(frame.height).flatMap((y) =>
    starts(frame.width).map((x) => frame.crop({ x, y, width: BLOCK, height: BLOCK }).channels),
  );
  if (blocks.length < 4) return false;
  const diagonals = blocks.map(([samples]) => greenDiagonal(samples));
  return [0, 1].some(
    (green) => 2 * diagonals.filter((each) => each === green).length > blocks.length,
  );
}

/** Which diagonal of the block's 2×2 cells is green, if it is a mosaic. */
function greenDiagonal(samples: Float32Array): number | undefined {
  const cells = indices((BLOCK / 2 - 1) ** 2).map(
    (cell) => 2 * (Math.floor(cell / (BLOCK / 2 - 1)) * BLOCK + (cell % (BLOCK / 2 - 1))),
  );
  const corners = [0, 1, BLOCK, BLOCK + 1];
  const step = (from: number, to: number): number =>
    Math.abs(median(cells.map((at) => samples[at + from] - samples[at + to])));
  // Between like pixels. For noise alone, the median of this is about σ.
  const roughness = median(
    cells.flatMap((at) =>
      corners.map((corner) => Math.abs(samples[at + corner] - samples[at + corner + 2])),
    ),
  );
  const index = [
    [0, BLOCK + 1, 1, BLOCK],
    [1, BLOCK, 0, BLOCK + 1],
  ].findIndex(([green, twin, red, blue]) => {
    const contrast = Math.max(step(green, red), step(green, blue));
    return (
      roughness > 0 &&
      contrast > LEAST_CONTRAST * roughness &&
      step(green, twin) < MOST_GREEN_SHARE * contrast
    );
  });
  return index < 0 ? undefined : index;
}
