import { messageOf, type Bitmap, type Point, type Rect } from '../../protocol/index.ts';
import { client } from '../state/connection.ts';
import { isAdjusting } from '../state/editing.ts';
import { cellsWithin, type Sheet } from './sheets.ts';
import type { Viewport } from './viewport.ts';

interface Errand {
  readonly sheet: Sheet;
  /** Absent if the errand is to ask what the sheet's cells are. */
  readonly cell?: Rect;
}

/** How long a slider has to rest on a value before work on it begins. */
const SETTLING_MILLISECONDS = 120;

/** Fetches the tiles that are missing from view, a few at a time, from the centre outwards. */
export class Loader {
  private readonly onArrival: () => void;
  private readonly underWay = new Map<Errand, AbortController>();

  constructor(onArrival: () => void) {
    this.onArrival = onArrival;
  }

  /** Earlier sheets go first. Work under way for anything else is cancelled. */
  load(sheets: readonly Sheet[], viewport: Viewport | undefined, mostAtOnce: number): void {
    const wanted = viewport ? sheets.flatMap((sheet) => errandsFor(sheet, viewport)) : [];
    for (const [errand, controller] of this.underWay) {
      if (wanted.some((other) => isSame(errand, other))) continue;
      controller.abort();
      this.underWay.delete(errand);
    }
    for (const errand of wanted) {
      if (this.underWay.size >= mostAtOnce) break;
      if (![...this.underWay.keys()].some((other) => isSame(errand, other))) void this.run(errand);
    }
  }

  private async run(errand: Errand): Promise<void> {
    const controller = new AbortController();
    this.underWay.set(errand, controller);
    try {
      await fetchFor(errand, controller.signal);
    } catch (error) {
      if (controller.signal.aborted) return;
      errand.sheet.error = messageOf(error);
    }
    this.underWay.delete(errand);
    this.onArrival();
  }
}

export function toImageData({ pixels, width, height }: Bitmap): ImageData {
  return new ImageData(new Uint8ClampedArray(pixels), width, height);
}

async function fetchFor({ sheet, cell }: Errand, signal: AbortSignal): Promise<void> {
  const { id, layer } = sheet.request;
  if (cell) {
    const painted = await client.ask('paint', { ...sheet.request, rect: cell }, signal);
    const bitmap = await createImageBitmap(toImageData(painted));
    sheet.tiles.set(cell, { bitmap, seconds: painted.seconds, drawnAt: performance.now() });
  } else if (layer.kind !== 'before') {
    if (isAdjusting()) await new Promise((resolve) => setTimeout(resolve, SETTLING_MILLISECONDS));
    sheet.cells = await client.ask('tiles', { id, recipe: layer.recipe }, signal);
  }
}

function errandsFor(sheet: Sheet, { visible, centre }: Viewport): Errand[] {
  if (sheet.error) return [];
  if (!sheet.cells) return [{ sheet }];
  return cellsWithin(sheet, visible)
    .filter((cell) => !sheet.tiles.has(cell))
    .sort((a, b) => distance(a, centre) - distance(b, centre))
    .map((cell) => ({ sheet, cell }));
}

function distance({ x, y, width, height }: Rect, to: Point): number {
  return Math.hypot(x + width / 2 - to.x, y + height / 2 - to.y);
}

function isSame(a: Errand, b: Errand): boolean {
  return a.sheet === b.sheet && a.cell === b.cell;
}
