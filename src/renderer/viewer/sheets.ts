import { levelWithin, overlaps } from '../../protocol/index.ts';
import type { Input, Layer, Recipe, Rect, Size } from '../../protocol/index.ts';
import { channelsOnView, type Picture } from '../state/picture.ts';
import { BEFORE, looksOf } from './scene.ts';

export interface Tile {
  readonly bitmap: ImageBitmap;
  /** What cleaning it took. */
  readonly seconds: number;
  drawnAt: number;
}

/** One level of the pyramid, for one layer of one frame, shown in one way. */
export interface Sheet {
  readonly request: Omit<Input<'paint'>, 'rect'>;
  /** Sheets of one family can stand in for each other while tiles are on their way. */
  readonly family: string;
  /** A cleaned layer is cut as the engine cuts it, so its cells have to be asked for. */
  cells?: readonly Rect[];
  readonly tiles: Map<Rect, Tile>;
  error?: string;
}

const TILE_SIZE = 256;
const OVERVIEW_SIZE = 512;
const MOST_BYTES = 256 << 20;

/** The most recently used comes last. */
const sheets = new Map<string, Sheet>();

export function sheetFor(picture: Picture, layer: Layer, level: number, isRough = false): Sheet {
  const { id, frame, displays, info } = picture;
  const channels = channelsOnView(picture);
  const shownAs = channels.map((channel) => [channel, displays[channel]]);
  const key = JSON.stringify([id, frame, shownAs, layer, level, isRough]);
  const isBefore = layer.kind === 'before';
  const sheet = sheets.get(key) ?? {
    request: { id, frame, looks: looksOf(picture), layer, level, isRough },
    // The original of another frame is replaced within moments. A cleaned one could mislead, as
    // could another method's.
    family: JSON.stringify([id, layer.kind, isBefore || [frame, channels, wayOf(layer.recipe)]]),
    cells: isBefore ? grid(info, (isRough ? OVERVIEW_SIZE : TILE_SIZE) * 2 ** level) : undefined,
    tiles: new Map<Rect, Tile>(),
  };
  sheets.delete(key);
  sheets.set(key, sheet);
  return sheet;
}

/** The whole original in one small tile: for the navigator, and to fill any gap. */
export function overviewOf(picture: Picture): Sheet {
  return sheetFor(picture, BEFORE, levelWithin(picture.info, OVERVIEW_SIZE), true);
}

export function cellsWithin({ cells = [] }: Sheet, area: Rect): Rect[] {
  return cells.filter((cell) => overlaps(cell, area));
}

export function covers(sheet: Sheet, area: Rect): boolean {
  return !!sheet.cells && cellsWithin(sheet, area).every((cell) => sheet.tiles.has(cell));
}

/** The sheet, and then its nearest relatives, up to the first that covers the area. */
export function withStandIns(sheet: Sheet, area: Rect, most: number): Sheet[] {
  const found = [sheet];
  for (const other of [...sheets.values()].reverse()) {
    if (found.length > most || covers(found.at(-1)!, area)) break;
    const isRelative = other !== sheet && other.family === sheet.family && !other.request.isRough;
    if (isRelative && cellsWithin(other, area).some((cell) => other.tiles.has(cell))) {
      found.push(other);
    }
  }
  return found;
}

/** Drops the tiles that were drawn longest ago, but none that is on view, and the empty sheets. */
export function trimSheets(inUse: readonly Sheet[], visible: Rect): void {
  const all = [...sheets.values()].flatMap((sheet) =>
    [...sheet.tiles].map(([cell, tile]) => ({ sheet, cell, tile })),
  );
  let bytes = 0;
  for (const { sheet, cell, tile } of all.sort((a, b) => b.tile.drawnAt - a.tile.drawnAt)) {
    bytes += 4 * tile.bitmap.width * tile.bitmap.height;
    if (bytes <= MOST_BYTES || (inUse.includes(sheet) && overlaps(cell, visible))) continue;
    tile.bitmap.close();
    sheet.tiles.delete(cell);
  }
  for (const [key, sheet] of sheets) {
    if (inUse.includes(sheet)) continue;
    sheet.error = undefined;
    if (sheet.tiles.size === 0) sheets.delete(key);
  }
}

function wayOf({ repair, settings }: Recipe): string {
  return repair?.kind ?? settings.method;
}

function grid({ width, height }: Size, size: number): Rect[] {
  const cells: Rect[] = [];
  for (let y = 0; y < height; y += size) {
    for (let x = 0; x < width; x += size) {
      cells.push({ x, y, width: Math.min(size, width - x), height: Math.min(size, height - y) });
    }
  }
  return cells;
}
