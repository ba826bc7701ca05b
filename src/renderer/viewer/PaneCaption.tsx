import type { ReactNode } from 'react';
import { useView } from '../state/view.ts';
import { ComparisonCaption } from './ComparisonCaption.tsx';
import type { Pane } from './scene.ts';

export function PaneCaption({ pane, index }: { pane: Pane; index: number }): ReactNode {
  const showsOriginal = useView((state) => state.showsOriginal);
  const isComparing = useView((state) => state.mode === 'compare');
  const { title, layer, isSplit } = pane;
  return (
    <div className="captions">
      {showsOriginal ? (
        <span className="chip">Original</span>
      ) : isComparing ? (
        <ComparisonCaption pane={pane} index={index} />
      ) : (
        <>
          {isSplit && <span className="chip">Before</span>}
          <span className="chip">
            {title}
            {layer.kind === 'removed' && <span className="chip-detail">×{layer.gain}</span>}
          </span>
        </>
      )}
    </div>
  );
}
