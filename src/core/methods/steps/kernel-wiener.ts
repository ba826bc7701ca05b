import { type Channels, KernelBlock, type Place, Raster, scoped } from '../../kernels/index.ts';
import { scramble } from '../../random.ts';
import type { Tile } from '../contract/method.ts';

export interface KernelWiener {
  /** The side of a block, a power of two. */
  readonly size: number;
  /** The kernel's spatial σ, in pixels. */
  readonly spread: number;
  /** The kernel falls to 1/e where a guide differs by √range·σ (βr). */
  readonly guides: readonly { readonly raster: Raster; readonly range: number }[];
  /** The noise that the filter assumes, as a multiple of the true variance (βf). */
  readonly shrinkage: number;
  /** A pixel starts no block once the kernels over it sum to this. */
  readonly coverage: number;
  /** The side of the smallest cell in which one pixel is tried, a power of two. By default 1. */
  readonly finestCell?: number;
  /** What the reference counts for in the result, on the scale of `coverage`. */
  readonly referenceWeight: number;
  /** More weight for the reference, pixel by pixel, that also counts as coverage. */
  readonly settled?: Raster;
}

/**
 * KWFM's second stage: a Wiener filter on the part of a block that resembles its centre in the
 * reference. The paper keeps one pixel of each block. We keep them all, weighed by the kernel, and
 * skip the pixels that are covered, as DA3D does (Pierazzo, Rais, Morel and Facciolo, 2015).
 */
export function kernelWiener(
  noisy: Channels,
  reference: Channels,
  tile: Tile,
  settings: KernelWiener,
): Channels {
  const result = noisy.map((raster) => new Raster(raster));
  return scoped(() => {
    const margin = settings.size / 2;
    const variance = tile.sigma ** 2;
    const sources = noisy.map((raster) => raster.padded(margin));
    const references = reference.map((raster) => raster.padded(margin));
    const guides = settings.guides.map(({ raster, range }) => ({
      raster: references[reference.indexOf(raster)] ?? raster.padded(margin),
      sharpness: 1 / (range * variance),
    }));
    const weights = settings.settled?.padded(margin) ?? new Raster(sources[0]);
    const sums = references.map((raster) => new Raster(raster).multiply(raster, weights));
    const block = new KernelBlock(settings.size, settings.spread);

    visitUncovered(weights, tile, settings, (place) => {
      block.shape(place, guides);
      for (let channel = 0; channel < sums.length; channel++) {
        block.filter(
          sources[channel],
          references[channel],
          settings.shrinkage * variance * block.energy,
        );
        block.addTo(sums[channel], channel === 0 ? weights : undefined);
      }
    });
    return result.map((raster, channel) =>
      raster.cropFrom(
        sums[channel].normalise(weights, references[channel], settings.referenceWeight),
      ),
    );
  });
}

/**
 * Tries one pixel in each cell of ever finer grids. Its place in the cell is a hash of the cell's
 * place in the picture: no pattern shows, and tiles choose alike along their borders.
 */
function visitUncovered(
  weights: Raster,
  { wanted, origin, progress }: Tile,
  { size, coverage, finestCell = 1 }: KernelWiener,
  visit: (place: Place) => void,
): void {
  const margin = size / 2;
  const reach = 4;
  const left = origin.x + Math.max(wanted.x - reach, 0);
  const top = origin.y + Math.max(wanted.y - reach, 0);
  const right = origin.x + Math.min(wanted.x + wanted.width + reach, weights.width - size);
  const bottom = origin.y + Math.min(wanted.y + wanted.height + reach, weights.height - size);
  const grids = Math.log2(margin / finestCell) + 1;
  const { values: covered, stride, height } = weights;

  const visitRow = (cell: number, cellY: number, z: number): void => {
    const rowSeed = scramble(cellY * 128 + cell) | 0;
    for (let cellX = left & -cell; cellX < right; cellX += cell) {
      const hash = scramble((rowSeed + cellX) | 0) | 0;
      const pictureX = cellX + (hash & (cell - 1));
      const pictureY = cellY + ((hash >> 8) & (cell - 1));
      if (pictureX < left || pictureX >= right || pictureY < top || pictureY >= bottom) continue;
      const x = pictureX - origin.x + margin;
      const y = pictureY - origin.y + margin;
      if (covered[(z * height + y) * stride + x] < coverage) visit({ x, y, z });
    }
  };
  for (let frame = 0; frame < wanted.depth; frame++) {
    for (let grid = 0, cell = margin; grid < grids; grid++, cell >>= 1) {
      for (let cellY = top & -cell; cellY < bottom; cellY += cell) {
        progress.report(
          (frame + (grid + Math.max(cellY - top, 0) / (bottom - top)) / grids) / wanted.depth,
        );
        visitRow(cell, cellY, wanted.z + frame);
      }
    }
  }
}
