import { create } from 'zustand';
import { DEFAULT_SETTINGS, isFinished } from '../../protocol/index.ts';
import type { Item, Recipe, RepairChoice, Settings } from '../../protocol/index.ts';
import { paneInUse, retunePane, tuningFor, withTuning } from './comparison.ts';
import { client, report } from './connection.ts';
import { notify } from './overlays.ts';
import { changeItems, currentItem, useWorkbench } from './workbench.ts';

interface History {
  readonly past: readonly Recipe[];
  readonly future: readonly Recipe[];
}

const EMPTY: History = { past: [], future: [] };

/** Each picture has an undo history of its own, under its id. */
export const useHistories = create<Readonly<Record<number, History | undefined>>>(() => ({}));

/** One drag of a slider is one step of undo, however many values it passes. */
let isMidGesture = false;
let edits = 0;

/** Going back to settings that are in the file already would apply them twice. */
export function forgetHistoryOnSavingBack(): void {
  useWorkbench.subscribe(({ items }) => {
    for (const item of items) {
      const isJustSaved = item.status.state === 'saved' && isFinished(item);
      if (isJustSaved && useHistories.getState()[item.id])
        useHistories.setState({ [item.id]: undefined });
    }
  });
}

export function adjust(changes: Partial<Settings>, { isGesture = false } = {}): void {
  revise((recipe) => ({ ...recipe, settings: { ...recipe.settings, ...changes } }), isGesture);
}

export function setRepair(repair: RepairChoice | undefined, { isGesture = false } = {}): void {
  revise((recipe) => ({ ...recipe, repair }), isGesture);
}

function revise(change: (recipe: Recipe) => Recipe, isGesture: boolean): void {
  const item = currentItem();
  if (!item) return;
  const recipe = change(item.recipe);
  if (isSame(recipe, item.recipe)) return;
  retunePane(item.recipe.settings, recipe.settings);
  if (isGesture && isMidGesture) apply([item], recipe);
  else edit([item], recipe);
  isMidGesture = isGesture;
}

export function isAdjusting(): boolean {
  return isMidGesture;
}

export function endGesture(): void {
  isMidGesture = false;
}

/** Gives a function that takes the picture back to this moment, and its history too. */
export function checkpoint(): () => void {
  const item = currentItem();
  if (!item) return () => {};
  const history = useHistories.getState()[item.id];
  return () => {
    const now = currentItem();
    if (now?.id !== item.id || now.recipe === item.recipe) return;
    useHistories.setState({ [item.id]: history });
    retunePane(now.recipe.settings, item.recipe.settings);
    apply([item], item.recipe);
  };
}

export function setRecipe(recipe: Recipe): void {
  const item = currentItem();
  if (item) edit([item], recipe);
}

export function setMethod(method: string): void {
  const item = currentItem();
  if (!item) return;
  const tuning = tuningFor(method, item.recipe.settings, useWorkbench.getState().methods);
  edit([item], withTuning(item.recipe, tuning));
}

export async function chooseSource(setting: keyof Settings): Promise<void> {
  const path = await client.ask('chooseSource', { setting });
  if (path) adjust({ [setting]: path });
}

export function reset(): void {
  setRecipe({ settings: DEFAULT_SETTINGS });
}

export function applyToAll(): void {
  const { items } = useWorkbench.getState();
  const item = currentItem();
  if (!item) return;
  const others = items.filter((other) => !isFinished(other));
  edit(others, item.recipe);
  const text =
    others.length === items.length
      ? `Applied to all ${items.length} images`
      : `Applied to ${others.length} of ${items.length} images. The rest were saved back already`;
  notify({ tone: 'done', text });
}

export async function loadRecipe(): Promise<void> {
  const recipe = await client.ask('loadRecipe', {});
  if (recipe) setRecipe(recipe);
}

/** Undoes by going to the past, and redoes by going to the future. */
export function travel(to: keyof History): void {
  const item = currentItem();
  if (!item) return;
  const history = useHistories.getState()[item.id] ?? EMPTY;
  const recipe = history[to].at(-1);
  if (!recipe) return;
  const from = to === 'past' ? 'future' : 'past';
  const moved = { [to]: history[to].slice(0, -1), [from]: [...history[from], item.recipe] };
  useHistories.setState({ [item.id]: { ...history, ...moved } });
  if (paneInUse(recipe.settings) < 0) retunePane(item.recipe.settings, recipe.settings);
  apply([item], recipe);
}

function edit(items: readonly Item[], recipe: Recipe): void {
  const changed = items.filter((item) => !isSame(item.recipe, recipe));
  useHistories.setState((histories) =>
    Object.fromEntries(
      changed.map(({ id, recipe: old }) => {
        return [id, { past: [...(histories[id] ?? EMPTY).past, old], future: [] }];
      }),
    ),
  );
  apply(changed, recipe);
}

function apply(items: readonly Item[], recipe: Recipe): void {
  const ids = items.map(({ id }) => id);
  const showIt = (): void =>
    changeItems(
      'recipe',
      ids.map((id) => [id, recipe]),
    );
  const edit = ++edits;
  showIt();
  // A queue that was sent before the workbench heard of this has brought the old recipe back.
  client.ask('adjust', { ids, recipe }).then(() => edit === edits && showIt(), report);
}

function isSame(a: Recipe, b: Recipe): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
