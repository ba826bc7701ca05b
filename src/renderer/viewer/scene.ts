import type { Layer, Look, MethodInfo, Recipe } from '../../protocol/index.ts';
import { lutOf } from '../state/luts.ts';
import { channelsOnView, type Picture } from '../state/picture.ts';
import type { Mode } from '../state/view.ts';

export const BEFORE: Layer = { kind: 'before' };

export const MOST_COMPARED = 4;

/** One canvas of the viewer. */
export interface Pane {
  readonly title: string;
  readonly layer: Layer;
  /** The original is shown to the left of the divider. */
  readonly isSplit?: boolean;
  /** In a comparison, its method. */
  readonly method?: string;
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
    case 'compare': {
      const panes = comparedMethods(view, methods).map(({ id, title }): Pane => {
        return { title, method: id, layer: { kind: 'after', recipe: withMethod(recipe, id) } };
      });
      const hasRoom = panes.length < MOST_COMPARED;
      return hasRoom ? [{ title: 'Before', layer: BEFORE }, ...panes] : panes;
    }
  }
}

export function comparedMethods(
  { compared }: Pick<Arrangement, 'compared'>,
  methods: readonly MethodInfo[],
): MethodInfo[] {
  const chosen = methods.filter(({ id, kind }) => compared?.includes(id) ?? kind === 'preset');
  return chosen.slice(0, MOST_COMPARED);
}

/** One method's options mean nothing to another. */
export function withMethod(recipe: Recipe, method: string): Recipe {
  if (method === recipe.settings.method) return recipe;
  return { ...recipe, settings: { ...recipe.settings, method, options: {} } };
}

export function looksOf(picture: Picture): Look[] {
  const { info, displays } = picture;
  return channelsOnView(picture).map((channel) => {
    const { range, lut } = displays[channel];
    return { channel, range, lut: info.isColour ? undefined : lutOf(lut, info.channels[channel]) };
  });
}
