import { Raster, scoped } from '../../kernels/index.ts';
import type { Planes, Size } from '../../image/planes.ts';
import type { Examples } from '../contract/learning.ts';
import type { Tile } from '../contract/method.ts';

/** SSIM's block, and its constant for contrast. */
const BLOCK = 8;
const STEADYING = (0.03 * 255) ** 2;

/**
 * A raster whose first frame is the pilot. The others hold what lies under the tile in the
 * `count` examples that are most like the pilot.
 */
export function likestExamples(
  { noisy, pilot }: { noisy: Raster; pilot: Raster },
  tile: Tile,
  { examples, count }: { examples: Examples; count: number },
): Raster {
  const { pictures, whole } = examples;
  const levels = levelsOf(pilot, 0);
  // The pilot has lost the contrast of whatever detail it smoothed away.
  levels.variance = Math.max(levels.variance, levelsOf(noisy, 0).variance - tile.sigma ** 2);
  const lay = (picture: Planes, frames: Raster, z: number): void => {
    stretch(picture, { whole, origin: tile.origin }, frames, z);
    matchContrast(frames, z, levels);
  };
  const ranked = scoped(() => {
    const laid = new Raster(pilot);
    return pictures.map((picture, index) => {
      tile.progress.report(index / pictures.length);
      lay(picture, laid, 0);
      return { picture, likeness: structuralLikeness(laid, pilot) };
    });
  });
  const likest = ranked.sort((a, b) => b.likeness - a.likeness).slice(0, count);
  const frames = new Raster({ width: pilot.width, height: pilot.height, depth: 1 + likest.length });
  frames.values.set(pilot.values);
  likest.forEach(({ picture }, index) => lay(picture, frames, 1 + index));
  return frames;
}

/** Stretches a picture over the whole noisy one, and writes the tile's part to frame z. */
function stretch(
  { width, height, channels: [samples] }: Planes,
  { whole, origin }: { whole: Size; origin: Tile['origin'] },
  frames: Raster,
  z: number,
): void {
  const between = (at: number, side: number, wholeSide: number): [number, number] => {
    const exact = Math.max(0, Math.min(((at + 0.5) * side) / wholeSide - 0.5, side - 1));
    const first = Math.min(Math.floor(exact), side - 2);
    return [first, exact - first];
  };
  const columns = Array.from({ length: frames.width }, (_, x) =>
    between(origin.x + x, width, whole.width),
  );
  for (let y = 0; y < frames.height; y++) {
    const [top, down] = between(origin.y + y, height, whole.height);
    const row = frames.row(y, z);
    for (let x = 0; x < row.length; x++) {
      const [at, across] = [top * width + columns[x][0], columns[x][1]];
      const upper = samples[at] + across * (samples[at + 1] - samples[at]);
      const lower = samples[at + width] + across * (samples[at + width + 1] - samples[at + width]);
      row[x] = upper + down * (lower - upper);
    }
  }
}

interface Levels {
  mean: number;
  variance: number;
}

/** Gives frame z the picture's mean and spread, since exposures and units differ. */
function matchContrast(frames: Raster, z: number, wanted: Levels): void {
  const own = levelsOf(frames, z);
  const gain = Math.sqrt((wanted.variance + STEADYING) / (own.variance + STEADYING));
  for (let y = 0; y < frames.height; y++) {
    const row = frames.row(y, z);
    for (let x = 0; x < row.length; x++) row[x] = wanted.mean + gain * (row[x] - own.mean);
  }
}

function levelsOf(raster: Raster, z: number): Levels {
  let [sum, squares] = [0, 0];
  for (let y = 0; y < raster.height; y++) {
    const row = raster.row(y, z);
    for (let x = 0; x < row.length; x++) {
      sum += row[x];
      squares += row[x] ** 2;
    }
  }
  const pixels = raster.width * raster.height;
  return { mean: sum / pixels, variance: squares / pixels - (sum / pixels) ** 2 };
}

/** SSIM's terms of contrast and structure, summed over blocks. */
function structuralLikeness(one: Raster, other: Raster): number {
  const [a, b, { stride }] = [one.values, other.values, one];
  const area = BLOCK * BLOCK;
  let total = 0;
  for (let top = 0; top + BLOCK <= one.height; top += BLOCK) {
    for (let left = 0; left + BLOCK <= one.width; left += BLOCK) {
      let [sumA, sumB, squares, products] = [0, 0, 0, 0];
      for (let i = 0; i < area; i++) {
        const at = (top + Math.floor(i / BLOCK)) * stride + left + (i % BLOCK);
        sumA += a[at];
        sumB += b[at];
        squares += a[at] ** 2 + b[at] ** 2;
        products += a[at] * b[at];
      }
      const covariance = (products - (sumA * sumB) / area) / area;
      const variances = (squares - (sumA ** 2 + sumB ** 2) / area) / area;
      total += (2 * covariance + STEADYING) / (variances + STEADYING);
    }
  }
  return total;
}
