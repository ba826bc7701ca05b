// How PG-LR forms its groups. A patch is named by the position of its corner.
import {
  Group,
  kMeans,
  Matches,
  Matrix,
  nearestRows,
  type Raster,
  scoped,
} from '../../kernels/index.ts';
import type { Random } from '../../random.ts';
import { during, type Tile } from '../contract/method.ts';
import { gridPlaces } from '../steps/patch-places.ts';
import { byLabel, classify, patchesAt } from './likelihood.ts';
import type { Mixture } from './mixture.ts';

const FEWEST_IN_CLASS = 10;
/** The threshold is the noise's mean eigenvalue, and only in a large group are all near the mean. */
const GROUP_SIZE = 400;
/** A class with more parts is split in stages, since k-means takes time for each. */
const MOST_PARTS = 32;
/** A grey level counts as this many pixels of distance. */
const LEVEL_WEIGHT = 3;

/** Each patch joins its likeliest component, among those that enough patches chose. */
export function sortPatches(
  pilot: Raster,
  tile: Tile,
  { mixture, noise }: { mixture: Mixture; noise: number },
): number[][] {
  const { patch } = mixture;
  const sort = (some: number[], by: Mixture, { progress }: Tile): number[][] =>
    scoped(() =>
      byLabel(some, classify(by, patchesAt(pilot, some, patch), { noise, progress }), by),
    );
  const places = gridPlaces(pilot, tile, { patch, step: 1, round: 0 });
  const classes = sort(places, mixture, during(tile, 0, 0.99));
  const isKept = classes.map((members) => members.length >= FEWEST_IN_CLASS);
  if (!isKept.includes(true)) return [places];
  const strays = classes.filter((_, k) => !isKept[k]).flat();
  const components = mixture.components.filter((_, k) => isKept[k]);
  const joining = sort(strays, { patch, components }, during(tile, 0.99, 1));
  return classes.filter((_, k) => isKept[k]).map((members, k) => members.concat(joining[k]));
}

interface Splitting {
  readonly pilot: Raster;
  readonly patch: number;
  readonly random: Random;
}

/** Parts a class into groups, by k-means on its patches' places and brightness. */
export function splitClass(members: number[], splitting: Splitting): number[][] {
  const count = Math.min(Math.round(members.length / GROUP_SIZE), MOST_PARTS);
  if (count <= 1) return [members];
  const parts = Array.from({ length: count }, (): number[] => []);
  scoped(() => {
    const points = pointsOf(members, splitting);
    const centres = kMeans(points, { count, rounds: 6, random: splitting.random });
    nearestRows(points, centres).forEach((part, row) => parts[part].push(members[row]));
  });
  const filled = parts.filter((part) => part.length > 0);
  if (filled.length === 1 || count < MOST_PARTS) return filled;
  return filled.flatMap((part) => splitClass(part, splitting));
}

function pointsOf(members: readonly number[], { pilot, patch }: Splitting): Matrix {
  const [one, place] = [new Group({ patch, count: 1 }), new Matches(1)];
  const averaging = Matrix.from(1, patch * patch, () => 1 / patch ** 2);
  const points = new Matrix(members.length, 3);
  members.forEach((position, row) => {
    const { x, y } = pilot.placeOf(position);
    place.setPosition(0, position);
    points.set(row, 0, x);
    points.set(row, 1, y);
    points.set(row, 2, LEVEL_WEIGHT * one.gather([pilot], place).dot(averaging));
  });
  return points;
}
