import { create } from 'zustand';
import type { Rect } from '../../protocol/index.ts';
import { useComparison } from '../state/comparison.ts';
import { isSlow } from '../state/methods.ts';
import { usePicture, type Picture } from '../state/picture.ts';
import { refresh } from '../state/refresh.ts';
import { currentViewport, useView } from '../state/view.ts';
import { currentItem, useWorkbench } from '../state/workbench.ts';
import { Loader } from './loader.ts';
import { BEFORE, panesOf } from './scene.ts';
import {
  cellsWithin,
  clearTileSets,
  covers,
  overviewOf,
  tileSetFor,
  trimTileSets,
  type TileSet,
} from './tile-sets.ts';
import type { Viewport } from '../state/viewport.ts';

/** What there is to draw at this moment. */
export interface Preview {
  readonly picture: Picture;
  readonly viewport: Viewport;
  readonly overview: TileSet;
  readonly before: TileSet;
  /** One for each pane. */
  readonly tileSets: readonly TileSet[];
  readonly isComplete: boolean;
  readonly error?: string;
}

const ORIGINALS_AT_ONCE = 3;
/** Beyond one for each thread, so that no thread waits while a finished tile travels. */
const SPARE_REQUESTS = 2;

export const usePreview = create<{ readonly preview?: Preview }>(() => ({}));

const originals = new Loader(scheduleUpdate);
const cleaned = new Loader(scheduleUpdate);
const slowlyCleaned = new Loader(scheduleUpdate);
let isScheduled = false;

export function startPreview(): void {
  useWorkbench.subscribe((now, before) => {
    if (currentItem(now)?.recipe !== currentItem(before)?.recipe) scheduleUpdate();
  });
  usePicture.subscribe((now, before) => {
    if (before.picture && !now.picture) clearTileSets();
    if (now.picture !== before.picture || now.camera !== before.camera) scheduleUpdate();
  });
  useView.subscribe(scheduleUpdate);
  useComparison.subscribe(scheduleUpdate);
}

/** What cleaning the tiles on view took, once they are all there, and the pixels in them. */
export function costOf(
  tileSet: TileSet,
  area: Rect,
): { seconds: number; pixels: number } | undefined {
  if (!covers(tileSet, area)) return undefined;
  const cost = { seconds: 0, pixels: 0 };
  for (const cell of cellsWithin(tileSet, area)) {
    cost.seconds += tileSet.tiles.get(cell)!.seconds;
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
  const preview = currentPreview();
  const { viewport, tileSets = [] } = preview ?? {};
  const plain = preview ? [preview.overview, preview.before] : [];
  originals.load(plain, viewport, ORIGINALS_AT_ONCE);
  const { threads } = useWorkbench.getState();
  const slow = tileSets.filter(wouldHoldUpOthers);
  const prompt = tileSets.filter((tileSet) => isCleaned(tileSet) && !slow.includes(tileSet));
  cleaned.load(prompt, viewport, threads + SPARE_REQUESTS);
  // One thread is kept from them, so that the other panes still follow at once.
  slowlyCleaned.load(slow, viewport, Math.max(threads - 1, 1));
  if (viewport) trimTileSets([...plain, ...tileSets], viewport.visible);
  // So that a file that is at fault is watched from now, and read again once it is mended.
  if (preview?.error && !usePreview.getState().preview?.error) refresh();
  usePreview.setState({ preview });
}

function currentPreview(): Preview | undefined {
  const { picture } = usePicture.getState();
  const viewport = currentViewport();
  const item = currentItem();
  if (!picture || !viewport || item?.id !== picture.id || item.revision !== picture.revision)
    return undefined;
  const { level, visible } = viewport;
  const arrangement = { ...useView.getState(), compared: useComparison.getState().panes };
  const panes = panesOf(arrangement, item.recipe, useWorkbench.getState().methods);
  const overview = overviewOf(picture);
  const before = tileSetFor(picture, BEFORE, level);
  const tileSets = panes.map(({ layer }) => tileSetFor(picture, layer, level));
  return {
    picture,
    viewport,
    overview,
    before,
    tileSets,
    isComplete: [before, ...tileSets].every((tileSet) => covers(tileSet, visible)),
    error: [before, ...tileSets].find((tileSet) => tileSet.error)?.error,
  };
}

function wouldHoldUpOthers({ request: { layer } }: TileSet): boolean {
  if (layer.kind === 'before' || useView.getState().mode !== 'compare') return false;
  const { methods } = useWorkbench.getState();
  return methods.some((method) => method.id === layer.recipe.settings.method && isSlow(method));
}

function isCleaned(tileSet: TileSet): boolean {
  return tileSet.request.layer.kind !== 'before';
}
