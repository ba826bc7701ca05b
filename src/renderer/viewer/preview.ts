import { create } from 'zustand';
import type { Rect } from '../../protocol/index.ts';
import { isSlow } from '../state/methods.ts';
import { usePicture, type Picture } from '../state/picture.ts';
import { currentViewport, useView } from '../state/view.ts';
import { currentItem, useWorkbench } from '../state/workbench.ts';
import { Loader } from './loader.ts';
import { BEFORE, panesOf } from './scene.ts';
import { cellsWithin, covers, overviewOf, sheetFor, trimSheets, type Sheet } from './sheets.ts';
import type { Viewport } from './viewport.ts';

/** What there is to draw at this moment. */
export interface Preview {
  readonly picture: Picture;
  readonly viewport: Viewport;
  readonly overview: Sheet;
  readonly before: Sheet;
  /** One for each pane. */
  readonly sheets: readonly Sheet[];
  readonly isComplete: boolean;
  readonly error?: string;
}

const ORIGINALS_AT_ONCE = 3;
/** Beyond one for each thread, so that no thread waits while a finished tile travels. */
const SPARE_REQUESTS = 2;

export const usePreview = create<{ readonly preview?: Preview }>(() => ({}));

const originals = new Loader(scheduleUpdate);
const cleaned = new Loader(scheduleUpdate);
const laggards = new Loader(scheduleUpdate);
let isScheduled = false;

export function startPreview(): void {
  useWorkbench.subscribe((now, before) => {
    if (currentItem(now)?.recipe !== currentItem(before)?.recipe) scheduleUpdate();
  });
  usePicture.subscribe((now, before) => {
    if (now.picture !== before.picture || now.camera !== before.camera) scheduleUpdate();
  });
  useView.subscribe(scheduleUpdate);
}

/** What cleaning the tiles on view took, once they are all there, and the pixels in them. */
export function costOf(sheet: Sheet, area: Rect): { seconds: number; pixels: number } | undefined {
  if (!covers(sheet, area)) return undefined;
  const cost = { seconds: 0, pixels: 0 };
  for (const cell of cellsWithin(sheet, area)) {
    cost.seconds += sheet.tiles.get(cell)!.seconds;
    cost.pixels += cell.width * cell.height;
  }
  return cost;
}

function scheduleUpdate(): void {
  if (isScheduled) return;
  isScheduled = true;
  queueMicrotask(() => {
    isScheduled = false;
    update();
  });
}

function update(): void {
  const preview = survey();
  const { viewport, sheets = [] } = preview ?? {};
  const plain = preview ? [preview.overview, preview.before] : [];
  originals.load(plain, viewport, ORIGINALS_AT_ONCE);
  const { threads } = useWorkbench.getState();
  const lagging = sheets.filter(wouldHoldUpOthers);
  const prompt = sheets.filter((sheet) => isCleaned(sheet) && !lagging.includes(sheet));
  cleaned.load(prompt, viewport, threads + SPARE_REQUESTS);
  // One thread is kept from them, so that the other panes still follow at once.
  laggards.load(lagging, viewport, Math.max(threads - 1, 1));
  if (viewport) trimSheets([...plain, ...sheets], viewport.visible);
  usePreview.setState({ preview });
}

function survey(): Preview | undefined {
  const { picture } = usePicture.getState();
  const viewport = currentViewport();
  const item = currentItem();
  if (!picture || !viewport || item?.id !== picture.id) return undefined;
  const { level, visible } = viewport;
  const panes = panesOf(useView.getState(), item.recipe, useWorkbench.getState().methods);
  const overview = overviewOf(picture);
  const before = sheetFor(picture, BEFORE, level);
  const sheets = panes.map(({ layer }) => sheetFor(picture, layer, level));
  return {
    picture,
    viewport,
    overview,
    before,
    sheets,
    isComplete: [before, ...sheets].every((sheet) => covers(sheet, visible)),
    error: [before, ...sheets].find((sheet) => sheet.error)?.error,
  };
}

function wouldHoldUpOthers({ request: { layer } }: Sheet): boolean {
  if (layer.kind === 'before' || useView.getState().mode !== 'compare') return false;
  const { methods } = useWorkbench.getState();
  return methods.some((method) => method.id === layer.recipe.settings.method && isSlow(method));
}

function isCleaned(sheet: Sheet): boolean {
  return sheet.request.layer.kind !== 'before';
}
