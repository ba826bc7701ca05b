import { create } from 'zustand';
import { sourcesFor, type MethodInfo, type Recipe, type Settings } from '../../protocol/index.ts';

/** A method with all that is set for it alone. The other settings are the same in every pane. */
export type Tuning = Pick<Settings, 'method' | 'options' | 'model' | 'examples'>;

interface Comparison {
  /** What each pane shows. Null is the original. */
  readonly panes: readonly (Tuning | null)[];
  /** The pane that was last put to use, in case several are alike. */
  readonly chosen?: number;
}

const COMPARED_PRESETS = ['fast', 'auto', 'best'];

export const useComparison = create<Comparison>(() => ({
  panes: [null, ...COMPARED_PRESETS.map((method) => ({ method, options: {} }))],
}));

export function setPane(index: number, tuning: Tuning | null): void {
  useComparison.setState(({ panes }) => ({ panes: panes.with(index, tuning) }));
}

/** The index of the pane that shows these settings, or -1. */
export function paneInUse(settings: Tuning, { panes, chosen } = useComparison.getState()): number {
  const isInUse = (pane: Tuning | null): boolean => pane !== null && isAlike(pane, settings);
  return chosen !== undefined && isInUse(panes[chosen]) ? chosen : panes.findIndex(isInUse);
}

/** The pane in use follows its method's options, model and examples as they are changed. */
export function retunePane(from: Settings, to: Settings): void {
  const index = paneInUse(from);
  if (index < 0 || from.method !== to.method || isAlike(from, to)) return;
  useComparison.setState({ chosen: index });
  setPane(index, tuningOf(to));
}

/** One method's options mean nothing to another, and its model and examples seldom do. */
export function tuningFor(method: string, from: Settings, methods: readonly MethodInfo[]): Tuning {
  if (method === from.method) return tuningOf(from);
  const [next, former] = [method, from.method].map((id) => methods.find((one) => one.id === id));
  return { method, options: {}, ...(next && sourcesFor(next, from, former)) };
}

/** The same recipe if nothing changes, so that its tiles are shared with the other views. */
export function withTuning(recipe: Recipe, tuning: Tuning): Recipe {
  if (recipe.repair) return withTuning({ ...recipe, repair: undefined }, tuning);
  if (isAlike(recipe.settings, tuning)) return recipe;
  return { ...recipe, settings: { ...recipe.settings, ...tuningOf(tuning) } };
}

function tuningOf({ method, options, model, examples }: Tuning): Tuning {
  return { method, options, model, examples };
}

function isAlike(a: Tuning, b: Tuning): boolean {
  return JSON.stringify(tuningOf(a)) === JSON.stringify(tuningOf(b));
}
