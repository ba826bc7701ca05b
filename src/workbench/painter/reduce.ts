import type { Size } from '../../core/image/planes.ts';
import type { Samples } from '../../engine/index.ts';
import type { Walk } from '../../core/image/orientation.ts';

/** A rectangle of a plane, and how far to reduce it. */
export interface Region extends Size {
  readonly walk: Walk;
  readonly level: number;
  readonly isRough: boolean;
}

const ROUGH_SAMPLES_ACROSS = 4;

export function reducedSize({ width, height, level }: Region): Size {
  return { width: Math.ceil(width / 2 ** level), height: Math.ceil(height / 2 ** level) };
}

/**
 * The mean of one sample of the pixels in each box. Samples that are not finite are left out.
 * Given `weight`, the place of alpha in a pixel, so is colour that cannot be seen.
 */
export function reduce(
  samples: Samples,
  region: Region,
  { sample, weight }: { sample: number; weight?: number },
): Float64Array {
  const { width, height } = reducedSize(region);
  const { start, across, down } = region.walk;
  const stride = region.isRough ? Math.ceil(2 ** region.level / ROUGH_SAMPLES_ACROSS) : 1;
  const columns = edges(region.width, width);
  const rows = edges(region.height, height);
  const means = new Float64Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      let sum = 0;
      let total = 0;
      for (let y = rows[row]; y < rows[row + 1]; y += stride) {
        for (let x = columns[column]; x < columns[column + 1]; x += stride) {
          const pixel = start + x * across + y * down;
          const value = samples[pixel + sample];
          if (!Number.isFinite(value)) continue;
          const share = weight === undefined ? 1 : samples[pixel + weight];
          sum += share * value;
          total += share;
        }
      }
      means[row * width + column] = sum / total;
    }
  }
  return means;
}

function edges(length: number, boxes: number): Int32Array {
  return Int32Array.from({ length: boxes + 1 }, (_, box) => Math.floor((box * length) / boxes));
}
