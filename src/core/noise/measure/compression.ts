import type { Planes } from '../../image/planes.ts';
import { clamp, median, sum } from '../../image/statistics.ts';
import { type Place, placeBlocks, SIDE, transformBlocks } from './blocks.ts';

const BLOCKS = 1500;
/** The parts of a block's spectrum that hold its finest ring. */
const FINEST = [10, 11];

/**
 * From 0 to 1, how plainly JPEG has rounded away the finest detail inside its blocks, beside what
 * blocks across their borders hold. The crops must lie on its grid.
 */
export function measureCompression(crops: readonly Planes[]): number {
  const onGrid = placeBlocks(crops, BLOCKS, 0).filter(({ crop, start }) => {
    return (start % crop.width) % SIDE === 0 && Math.floor(start / crop.width) % SIDE === 0;
  });
  const finest = (places: readonly Place[]): number => {
    const { energies } = transformBlocks(places, places[0].crop.channels.length >> 1);
    return median(places.map((_, block) => sum(FINEST.map((part) => energies[part][block]))));
  };
  if (onGrid.length === 0) return 0;
  const ratio = finest(placeBlocks(crops, BLOCKS)) / finest(onGrid);
  return clamp(ratio - 1.5, 0, 1) || 0;
}
