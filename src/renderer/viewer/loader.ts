import { messageOf, type Bitmap, type Gamut, type Point, type Rect } from '../../protocol/index.ts';
import { client } from '../state/connection.ts';
import { isAdjusting } from '../state/editing.ts';
import { cellsWithin, type TileSet } from './tile-sets.ts';
import type { Viewport } from '../state/viewport.ts';

interface Load {
  readonly tileSet: TileSet;
  /** Absent if the load is to ask what the tile set's cells are. */
  readonly cell?: Rect;
}

/** How long a slider has to rest on a value before work on it begins. */
const SETTLING_MILLISECONDS = 120;

/** Fetches the tiles that are missing from view, a few at a time, from the centre outwards. */
export class Loader {
  private readonly onArrival: () => void;
  private readonly underWay = new Map<Load, AbortController>();

  constructor(onArrival: () => void) {
    this.onArrival = onArrival;
  }

  /** Earlier tile sets go first. Work under way for anything else is cancelled. */
  load(tileSets: readonly TileSet[], viewport: Viewport | undefined, mostAtOnce: number): void {
    const wanted = viewport ? tileSets.flatMap((tileSet) => loadsFor(tileSet, viewport)) : [];
    for (const [load, controller] of this.underWay) {
      if (wanted.some((other) => isSame(load, other))) continue;
      controller.abort();
      this.underWay.delete(load);
    }
    for (const load of wanted) {
      if (this.underWay.size >= mostAtOnce) break;
      if (![...this.underWay.keys()].some((other) => isSame(load, other))) void this.run(load);
    }
  }

  private async run(load: Load): Promise<void> {
    const controller = new AbortController();
    this.underWay.set(load, controller);
    try {
      await fetchFor(load, controller.signal);
    } catch (error) {
      if (controller.signal.aborted) return;
      load.tileSet.error = messageOf(error);
    }
    this.underWay.delete(load);
    this.onArrival();
  }
}

export function toImageData({ pixels, width, height }: Bitmap, colorSpace?: Gamut): ImageData {
  return new ImageData(new Uint8ClampedArray(pixels), width, height, { colorSpace });
}

async function fetchFor({ tileSet, cell }: Load, signal: AbortSignal): Promise<void> {
  const { id, layer } = tileSet.request;
  if (cell) {
    const painted = await client.ask('paint', { ...tileSet.request, rect: cell }, signal);
    const bitmap = await createImageBitmap(toImageData(painted, tileSet.request.gamut));
    tileSet.tiles.set(cell, { bitmap, seconds: painted.seconds, drawnAt: performance.now() });
  } else if (layer.kind !== 'before') {
    if (isAdjusting()) await new Promise((resolve) => setTimeout(resolve, SETTLING_MILLISECONDS));
    tileSet.cells = await client.ask('tiles', { id, recipe: layer.recipe }, signal);
  }
}

function loadsFor(tileSet: TileSet, { visible, centre }: Viewport): Load[] {
  if (tileSet.error) return [];
  if (!tileSet.cells) return [{ tileSet }];
  return cellsWithin(tileSet, visible)
    .filter((cell) => !tileSet.tiles.has(cell))
    .sort((a, b) => distance(a, centre) - distance(b, centre))
    .map((cell) => ({ tileSet, cell }));
}

function distance({ x, y, width, height }: Rect, to: Point): number {
  return Math.hypot(x + width / 2 - to.x, y + height / 2 - to.y);
}

function isSame(a: Load, b: Load): boolean {
  return a.tileSet === b.tileSet && a.cell === b.cell;
}
