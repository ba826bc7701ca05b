import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { formatDuration } from '../format.ts';
import { setRecipe } from '../state/editing.ts';
import { useView } from '../state/view.ts';
import { currentItem, useWorkbench } from '../state/workbench.ts';
import { costOf, usePreview } from './preview.ts';
import type { Pane } from './scene.ts';

export function PaneCaption({ pane, index }: { pane: Pane; index: number }): ReactNode {
  const showsOriginal = useView((state) => state.showsOriginal);
  const methodInUse = useWorkbench((state) => currentItem(state)?.recipe.settings.method);
  const { title, layer, method, isSplit } = pane;
  if (showsOriginal) {
    return (
      <div className="captions">
        <span className="chip">Original</span>
      </div>
    );
  }
  return (
    <div className="captions">
      {isSplit && <span className="chip">Before</span>}
      <span className="chip">
        {title}
        {layer.kind === 'removed' && <span className="chip-detail">×{layer.gain}</span>}
        {method && <Cost index={index} />}
      </span>
      {method && method === methodInUse && (
        <span className="chip">
          <Check /> In use
        </span>
      )}
      {method && method !== methodInUse && layer.kind === 'after' && (
        <Button
          className="chip"
          aria-label={`Use ${title}`}
          onPress={() => setRecipe(layer.recipe)}
        >
          Use
        </Button>
      )}
    </div>
  );
}

/** Methods cut different tiles, so times are given for the same area: the crop, and the frame. */
function Cost({ index }: { index: number }): ReactNode {
  const threads = useWorkbench((state) => state.threads);
  const text = usePreview(({ preview }) => {
    const sheet = preview?.sheets.at(index);
    if (!preview || !sheet) return undefined;
    const { visible, picture } = preview.viewport;
    const cost = costOf(sheet, visible);
    if (!cost) return undefined;
    const [crop, whole] = [visible, picture].map(({ width, height }) =>
      formatDuration(((cost.seconds / cost.pixels) * width * height) / threads),
    );
    return crop === whole ? crop : `${crop} here, about ${whole} in all`;
  });
  return <span className="chip-detail">{text ?? 'cleaning…'}</span>;
}
