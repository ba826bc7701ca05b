import type { Layer, Look, MethodInfo, Recipe } from '../../protocol/index.ts';
import { sourcesFor } from '../../protocol/index.ts';
import { lutOf } from '../state/luts.ts';
import { channelsOnView, type Picture } from '../state/picture.ts';
import type { Mode } from '../state/view.ts';

export const BEFORE: Layer = { kind: 'before' };

/** The original's place among the methods to compare. */
export const NO_METHOD = { id: 'before', title: 'Before' };

const COMPARED_PANES = 4;

/** One canvas of the viewer. */
export interface Pane {
  readonly title: string;
  readonly layer: Layer;
  /** The original is shown to the left of the divider. */
  readonly isSplit?: boolean;
}

interface Arrangement {
  readonly mode: Mode;
  readonly gain: number;
  readonly compared?: readonly string[];
}

export function panesOf(view: Arrangement, recipe: Recipe, methods: readonly MethodInfo[]): Pane[] {
  const after = { title: 'After', layer: { kind: 'after', recipe } } as const;
  switch (view.mode) {
    case 'split':
      return [{ ...after, isSplit: true }];
    case 'sideBySide':
      return [{ title: 'Before', layer: BEFORE }, after];
    case 'removed':
      return [{ title: 'What was removed', layer: { kind: 'removed', recipe, gain: view.gain } }];
    case 'compare':
      return comparedIn(view, methods).map((id) => {
        const title = methods.find((method) => method.id === id)?.title;
        if (!title) return { title: NO_METHOD.title, layer: BEFORE };
        return { title, layer: { kind: 'after', recipe: withMethod(recipe, id, methods) } };
      });
  }
}

/** The id of each pane's method: by default, none and then the presets. */
export function comparedIn(
  { compared }: Pick<Arrangement, 'compared'>,
  methods: readonly MethodInfo[],
): readonly string[] {
  const presets = methods.filter(({ kind }) => kind === 'preset');
  return compared ?? [NO_METHOD, ...presets].slice(0, COMPARED_PANES).map(({ id }) => id);
}

/** One method's options mean nothing to another, and its model and examples seldom do. */
export function withMethod(recipe: Recipe, method: string, methods: readonly MethodInfo[]): Recipe {
  if (recipe.repair) return withMethod({ ...recipe, repair: undefined }, method, methods);
  if (method === recipe.settings.method) return recipe;
  const { model, examples, ...others } = recipe.settings;
  const [next, former] = [method, others.method].map((id) => methods.find((one) => one.id === id));
  const sources = next && sourcesFor(next, { model, examples }, former);
  return { ...recipe, settings: { ...others, ...sources, method, options: {} } };
}

export function looksOf(picture: Picture): Look[] {
  const { info, displays } = picture;
  return channelsOnView(picture).map((channel) => {
    const { range, lut } = displays[channel];
    return { channel, range, lut: info.isColour ? undefined : lutOf(lut, info.channels[channel]) };
  });
}
