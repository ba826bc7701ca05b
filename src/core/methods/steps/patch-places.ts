import { Matches, type Raster } from '../../kernels/index.ts';
import type { Random } from '../../random.ts';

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

/** Fills `places` with the corners of the first patches in row y. */
export function alongRow(places: Matches, raster: Raster, y: number): Matches {
  for (let x = 0; x < places.count; x++) places.setPosition(x, raster.position(x, y));
  return places;
}
