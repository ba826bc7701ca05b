import type { Rect } from '../../core/image/planes.ts';
import { groupBy } from '../image/groups.ts';
import { checkPlaneCount, MAX_PIXELS } from '../image/limits.ts';
import type { Axis } from '../image/picture.ts';
import { damaged } from '../io/problems.ts';
import { coordinatesOf, planeCountOf } from '../image/axes.ts';
import type { Extent, Subblock } from './directory.ts';

/** A mosaic that is emptier than this is a list of far-apart positions. */
const MAX_AREA_PER_TILE_AREA = 32;

/** Rotations and views are both angles. Illuminations, blocks and the rest have no name of ours. */
const AXIS_NAMES: Record<string, Axis['name']> = {
  C: 'c',
  Z: 'z',
  T: 't',
  H: 'phase',
  M: 'tile',
  R: 'angle',
  V: 'angle',
};

const UNSTATED: Extent = { start: 0, size: 1, stored: 1 };

/** One plane of a subblock, in stored pixels. Line scans keep several in one. */
export interface Tile extends Rect {
  readonly subblock: Subblock;
  /** Which of the subblock's planes it is. */
  readonly slice: number;
  /** Along each dimension but X and Y, by letter. */
  readonly place: Readonly<Record<string, number>>;
}

/** The part of a scene that has one type and size of pixel. */
export interface Scene {
  readonly index: number;
  readonly width: number;
  readonly height: number;
  /** How many of the file's own pixels a stored one covers. */
  readonly zoom: { readonly x: number; readonly y: number };
  readonly axes: readonly Axis[];
  /** The file's number for each of our channels. */
  readonly channels: readonly number[];
  /** The tiles of each plane that has any, from the lowest to the topmost. */
  readonly planes: ReadonlyMap<number, readonly Tile[]>;
}

function extentOf({ extents }: Subblock, letter: string): Extent {
  return extents.get(letter) ?? UNSTATED;
}

function zoomOf(subblock: Subblock, letter: string): number {
  const { size, stored } = extentOf(subblock, letter);
  return size / stored;
}

/** A reduced subblock is a level of a pyramid, unless its channel has nothing finer. */
export function withoutPyramid(subblocks: readonly Subblock[]): Subblock[] {
  const channelOf = (each: Subblock): number => extentOf(each, 'C').start;
  const isFull = (each: Subblock): boolean => zoomOf(each, 'X') <= 1 && zoomOf(each, 'Y') <= 1;
  const haveFull = new Set(subblocks.filter(isFull).map(channelOf));
  return subblocks.filter(
    (each) => isFull(each) || (!each.isPyramid && !haveFull.has(channelOf(each))),
  );
}

function slicesOf({ extents }: Subblock): { letter: string; start: number; size: number }[] {
  return [...extents]
    .filter(([letter]) => letter !== 'X' && letter !== 'Y')
    .map(([letter, { start, stored }]) => ({ letter, start, size: letter === 'M' ? 1 : stored }));
}

function tilesOf(subblock: Subblock): Tile[] {
  const [x, y] = ['X', 'Y'].map((letter) =>
    Math.round(extentOf(subblock, letter).start / zoomOf(subblock, letter)),
  );
  const [width, height] = ['X', 'Y'].map((letter) => extentOf(subblock, letter).stored);
  const slices = slicesOf(subblock);
  return Array.from({ length: planeCountOf(slices) }, (_, slice) => {
    const steps = coordinatesOf(slice, slices);
    const place = slices.map(({ letter, start }, at) => [letter, start + steps[at]] as const);
    return { subblock, slice, x, y, width, height, place: Object.fromEntries(place) };
  });
}

function boundsOf(tiles: readonly Rect[]): Rect {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width, height } of tiles) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The rank of each value that the tiles have along a dimension. */
function ranksAlong(tiles: readonly Tile[], letter: string): Map<number, number> {
  const values = [...new Set(tiles.map(({ place }) => place[letter] ?? 0))];
  return new Map(values.sort((a, b) => a - b).map((value, rank) => [value, rank]));
}

function canBeJoined(tiles: readonly Tile[]): boolean {
  const { width, height } = boundsOf(tiles);
  const distinct = [...groupBy(tiles, ({ place }) => place.M).values()];
  const covered = distinct.reduce((sum, [tile]) => sum + tile.width * tile.height, 0);
  // Some writers do not number their tiles.
  const most = distinct.length === 1 ? tiles.length * covered : covered;
  return width * height <= Math.min(MAX_PIXELS, MAX_AREA_PER_TILE_AREA * most);
}

/** Moves the tiles to the plane's corner: together if they can be joined, or else each alone. */
function arrange(tiles: readonly Tile[]): { tiles: Tile[]; isJoined: boolean } {
  const isJoined = canBeJoined(tiles);
  const corner = boundsOf(tiles);
  if (!isJoined && ranksAlong(tiles, 'M').size === 1 && tiles.length > 1) {
    throw damaged('its tiles lie too far apart');
  }
  const moved = tiles.map((tile) =>
    isJoined ? { ...tile, x: tile.x - corner.x, y: tile.y - corner.y } : { ...tile, x: 0, y: 0 },
  );
  return { tiles: moved.sort((a, b) => (a.place.M ?? 0) - (b.place.M ?? 0)), isJoined };
}

function sceneOf(stored: readonly Tile[]): Scene {
  const { tiles, isJoined } = arrange(stored);
  const letters = new Set(Object.keys(AXIS_NAMES));
  for (const { place } of tiles) for (const letter in place) letters.add(letter);
  if (isJoined) letters.delete('M');
  const dimensions = [...letters].map((letter) => ({ letter, ranks: ranksAlong(tiles, letter) }));
  const axes = dimensions.map(({ letter, ranks }) => ({
    name: AXIS_NAMES[letter] ?? 'other',
    size: ranks.size,
  }));
  checkPlaneCount(planeCountOf(axes));
  const planeOf = ({ place }: Tile): number =>
    dimensions.reduceRight(
      (index, { letter, ranks }) => index * ranks.size + (ranks.get(place[letter] ?? 0) ?? 0),
      0,
    );
  const { width, height } = boundsOf(tiles);
  const [{ subblock, place }] = tiles;
  return {
    index: place.S ?? 0,
    width,
    height,
    zoom: { x: zoomOf(subblock, 'X'), y: zoomOf(subblock, 'Y') },
    axes,
    channels: [...dimensions[0].ranks.keys()],
    planes: groupBy(tiles, planeOf),
  };
}

export function findScenes(subblocks: readonly Subblock[]): Scene[] {
  checkPlaneCount(subblocks.reduce((sum, each) => sum + planeCountOf(slicesOf(each)), 0));
  const groups = groupBy(subblocks.flatMap(tilesOf), ({ place, subblock }) =>
    [place.S ?? 0, subblock.pixelType, zoomOf(subblock, 'X').toFixed(1)].join(),
  );
  return [...groups.values()]
    .map(sceneOf)
    .sort((a, b) => a.index - b.index || a.channels[0] - b.channels[0]);
}
