import type { Recipe } from '../../protocol/index.ts';
import { colourAt, lutOf } from '../state/luts.ts';
import { channelsOnView, type Line, type Picture } from '../state/picture.ts';
import { useAnswer } from '../state/use-answer.ts';
import { colourOfComponent } from '../widgets/Plot.tsx';

/** The values of one component along a line. */
export interface Trace {
  readonly name: string;
  readonly colour: string;
  readonly before?: readonly number[];
  readonly after?: readonly number[];
}

/** The original's values come at once. The cleaned ones may have to wait for their tiles. */
export function useTrace(
  picture: Picture,
  recipe: Recipe,
  line: Line | undefined,
): { traces: Trace[]; isStale: boolean } {
  const { id, frame, info, displays } = picture;
  const channels = channelsOnView(picture);
  const question = line && { id, frame, channels, ...line };
  const before = useAnswer('trace', question);
  const after = useAnswer('trace', question && { ...question, recipe });
  const components = channels.flatMap((index) => {
    const channel = info.channels[index];
    const tint = colourAt(lutOf(displays[index].lut, channel), 255);
    return channel.components.map((name) => ({
      name,
      colour:
        channels.length > 1
          ? `color-mix(in oklab, ${tint} 70%, var(--text))`
          : colourOfComponent(info, name),
    }));
  });
  return {
    traces: components.map((component, index) => ({
      ...component,
      before: before.value?.[index],
      after: after.value?.[index],
    })),
    isStale: before.isStale || after.isStale,
  };
}
