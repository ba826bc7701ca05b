import { Matches, type Raster } from '../../kernels/index.ts';
import type { Random } from '../../random.ts';
import type { Tile } from '../contract/method.ts';
import { gridLine } from './grid.ts';

export function matchesAt(positions: readonly number[]): Matches {
  const matches = new Matches(positions.length);
  positions.forEach((position, index) => matches.setPosition(index, position));
  return matches;
}

/** The corners of `count` patches, drawn at random from all that fit. */
export function randomPlaces(
  raster: Raster,
  { patch, count }: { readonly patch: number; readonly count: number },
  random: Random,
): Matches {
  const places = new Matches(count);
  for (let i = 0; i < count; i++) {
    const x = random.below(raster.width - patch + 1);
    places.setPosition(i, raster.position(x, random.below(raster.height - patch + 1)));
  }
  return places;
}

/** The corners of patches `step` apart, laid like bricks. Each `round` shifts them to new places. */
export function gridPlaces(
  raster: Raster,
  { origin }: Tile,
  { patch, step, round }: { patch: number; step: number; round: number },
): number[] {
  const [left, top] = [origin.x + Math.floor(round / step) + round * (step >> 1), origin.y + round];
  return gridLine({ origin: top, length: raster.height }, patch, step).flatMap((y) => {
    const stagger = (Math.floor((top + y) / step) & 1) * (step >> 1);
    const columns = gridLine({ origin: left + stagger, length: raster.width }, patch, step);
    return columns.map((x) => raster.position(x, y));
  });
}

/** Fills `places` with the corners of the first patches in row y. */
export function alongRow(places: Matches, raster: Raster, y: number): Matches {
  for (let x = 0; x < places.count; x++) places.setPosition(x, raster.position(x, y));
  return places;
}

/** Visits `positions` in batches of one size. The last has `count` of them, and repeats its last. */
export function inBatches(
  positions: readonly number[],
  size: number,
  tile: Tile,
  visit: (batch: Matches, count: number) => void,
): void {
  const batch = new Matches(size);
  for (let first = 0; first < positions.length; first += size) {
    tile.progress.report(first / positions.length);
    const count = Math.min(size, positions.length - first);
    for (let i = 0; i < size; i++) batch.setPosition(i, positions[first + Math.min(i, count - 1)]);
    visit(batch, count);
  }
}
