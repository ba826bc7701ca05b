import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Recipe } from '../../protocol/index.ts';
import { useView } from '../state/view.ts';
import { useWorkbench } from '../state/workbench.ts';
import { Navigator } from './Navigator.tsx';
import { PaneView } from './PaneView.tsx';
import { usePreview } from './preview.ts';
import { ScaleBar } from './ScaleBar.tsx';
import { panesOf } from './scene.ts';

export function Viewer({ recipe }: { recipe: Recipe }): ReactNode {
  const arrangement = useView(useShallow(({ mode, gain, compared }) => ({ mode, gain, compared })));
  const methods = useWorkbench((state) => state.methods);
  const isComplete = usePreview(({ preview }) => preview?.isComplete);
  const hasResult = usePreview(({ preview }) => Boolean(preview?.sheets.at(-1)?.tiles.size));
  const error = usePreview(({ preview }) => preview?.error);
  const panes = panesOf(arrangement, recipe, methods);
  return (
    <section
      className="viewer"
      aria-label="Viewer"
      aria-busy={!isComplete && !error}
      data-panes={panes.length}
      data-has-result={hasResult}
    >
      {panes.map((pane, index) => (
        <PaneView key={index} pane={pane} index={index} />
      ))}
      <ScaleBar />
      <Navigator />
      {error && (
        <p className="chip viewer-error" role="alert">
          {error}
        </p>
      )}
    </section>
  );
}
