import type { Layer, ChannelView, MethodInfo, Recipe } from '../../protocol/index.ts';
import { withTuning, type Tuning } from '../state/comparison.ts';
import { lutOf } from '../state/luts.ts';
import { channelsOnView, type Picture } from '../state/picture.ts';
import type { Mode } from '../state/view.ts';

export const BEFORE: Layer = { kind: 'before' };

/** The original's place among the methods to compare. */
export const NO_METHOD = { id: 'before', title: 'Before' };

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
  readonly compared: readonly (Tuning | null)[];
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
      return view.compared.map((tuning) => {
        if (!tuning) return { title: NO_METHOD.title, layer: BEFORE };
        const title = methods.find(({ id }) => id === tuning.method)?.title ?? tuning.method;
        return { title, layer: { kind: 'after', recipe: withTuning(recipe, tuning) } };
      });
  }
}

export function channelViewsOf(picture: Picture): ChannelView[] {
  const { info, displays } = picture;
  return channelsOnView(picture).map((channel) => {
    const { range, lut, exposure } = displays[channel];
    return {
      channel,
      range,
      exposure,
      lut: info.isColour ? undefined : lutOf(lut, info.channels[channel]),
    };
  });
}
