import {
  isFinished,
  isUnderWay,
  needsAnItem,
  type Command,
  type Item,
  type ItemCommand,
} from '../../protocol/index.ts';
import { report, request } from './connection.ts';
import { applyToAll, loadRecipe, reset, travel } from './editing.ts';
import { useOverlays } from './overlays.ts';
import { togglePlayback, usePicture } from './picture.ts';
import { moveCamera, setMode, stepZoom, toggleLine } from './view.ts';
import { currentItem, show, useWorkbench } from './workbench.ts';

const ALWAYS = {
  open: () => request('open', { kind: 'files' }),
  openFolder: () => request('open', { kind: 'folder' }),
  openSample: () => request('openSample', {}),
  shortcuts: () => useOverlays.setState({ showsShortcuts: true }),
};

const WITH_AN_ITEM: Record<ItemCommand, (item: Item) => void> = {
  saveAs: ({ id }) => request('saveAs', { id }),
  saveBack: ({ id }) => request('saveBack', { id, asksFirst: true }),
  saveAll: () => request('saveAll', { overwrite: useWorkbench.getState().overwrite }),
  loadRecipe: () => void loadRecipe().catch(report),
  saveRecipe: ({ id, recipe }) => request('saveRecipe', { id, recipe }),
  remove: (item) => closeItems([item]),
  undo: () => travel('past'),
  redo: () => travel('future'),
  reset,
  applyToAll,
  split: () => setMode('split'),
  sideBySide: () => setMode('sideBySide'),
  removed: () => setMode('removed'),
  compare: () => setMode('compare'),
  zoomIn: () => stepZoom(1),
  zoomOut: () => stepZoom(-1),
  fit: () => usePicture.setState({ camera: undefined }),
  actualSize: () => moveCamera((viewport) => viewport.zoomedTo(1)),
  lineProfile: toggleLine,
  play: () => togglePlayback(),
  previous: (item) => showNeighbour(item, -1),
  next: (item) => showNeighbour(item, 1),
};

export function run(command: Command): void {
  // A native menu takes these keys even from a text field.
  if ((command === 'undo' || command === 'redo') && isTextField(document.activeElement)) {
    return void document.execCommand(command);
  }
  if (!needsAnItem(command)) return ALWAYS[command]();
  const item = currentItem();
  if (item) WITH_AN_ITEM[command](item);
}

export function isTextField(target: EventTarget | null): boolean {
  return target instanceof HTMLInputElement && target.type === 'text';
}

function showNeighbour(item: Item, step: number): void {
  const { items } = useWorkbench.getState();
  const neighbour = items[items.indexOf(item) + step] as Item | undefined;
  if (neighbour) show(neighbour.id);
}

/** Asks first if a save would be cancelled, or if a whole queue's settings would be lost. */
export function closeItems(items: readonly Item[]): void {
  const onConfirm = (): void => request('remove', { ids: items.map(({ id }) => id) });
  const isSaving = items.some(({ status }) => isUnderWay(status));
  const unsaved = items.filter(
    (item) => !['saved', 'passedOver'].includes(item.status.state) && !isFinished(item),
  ).length;
  if (!isSaving && (items.length === 1 || unsaved === 0)) return onConfirm();
  const text = isSaving
    ? 'Saving will be cancelled. Finished files are kept.'
    : `Not yet saved: ${unsaved} of ${items.length}. Their settings will be lost.`;
  const [title, action] =
    items.length > 1 ? ['Clear the queue?', 'Clear'] : [`Close “${items[0].name}”?`, 'Close'];
  useOverlays.setState({ question: { title, text, action, onConfirm } });
}
