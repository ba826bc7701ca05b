import { useEffect, useRef, type ReactNode } from 'react';
import { useView } from '../state/view.ts';
import { BrushLayer } from './BrushLayer.tsx';
import { Divider } from './Divider.tsx';
import { drawPane } from './draw.ts';
import { listenForGestures } from './gestures.ts';
import { Markers } from './Markers.tsx';
import { PaneCaption } from './PaneCaption.tsx';
import { usePreview } from './preview.ts';
import type { Pane } from './scene.ts';

export function PaneView({ pane, index }: { pane: Pane; index: number }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const showsOriginal = useView((state) => state.showsOriginal);
  const { isSplit = false } = pane;

  useEffect(() => {
    const unmounted = new AbortController();
    listenForGestures(canvas.current!, unmounted.signal);
    keepDrawn(canvas.current!, { index, isSplit }, unmounted.signal);
    if (index === 0) keepMeasured(canvas.current!, unmounted.signal);
    return () => unmounted.abort();
  }, [index, isSplit]);

  return (
    <div className="pane">
      <canvas
        ref={canvas}
        role="application"
        tabIndex={0}
        aria-label={`${isSplit ? 'Before and after' : pane.title}. The arrow keys pan.`}
      />
      <BrushLayer />
      {isSplit && !showsOriginal && <Divider />}
      <Markers hasHandles={index === 0} />
      <PaneCaption pane={pane} index={index} />
    </div>
  );
}

function keepDrawn(
  canvas: HTMLCanvasElement,
  { index, isSplit }: { index: number; isSplit: boolean },
  signal: AbortSignal,
): void {
  let frame: number | undefined;
  const draw = (): void => {
    frame = undefined;
    const { preview } = usePreview.getState();
    const tileSet = preview?.tileSets.at(index);
    if (!preview || !tileSet || signal.aborted) return;
    if (preview.picture.playing !== undefined && !preview.isComplete) return;
    const { split, showsOriginal } = useView.getState();
    drawPane(canvas, preview, { tileSet, divider: showsOriginal ? 1 : isSplit ? split : 0 });
  };
  const schedule = (): void => void (frame ??= requestAnimationFrame(draw));
  schedule();
  signal.addEventListener('abort', usePreview.subscribe(schedule));
}

/** All panes are of one size. */
function keepMeasured(canvas: HTMLCanvasElement, signal: AbortSignal): void {
  const measure = (): void => {
    const box = canvas.parentElement!.getBoundingClientRect();
    const [width, height] = [box.width, box.height].map((side) =>
      Math.max(1, Math.floor(side * devicePixelRatio)),
    );
    useView.setState({ paneSize: { width, height } });
  };
  const observer = new ResizeObserver(measure);
  observer.observe(canvas.parentElement!);
  signal.addEventListener('abort', () => observer.disconnect());
  // Moving to a screen of another density changes no size on the page.
  const watchDensity = (): void => {
    measure();
    const density = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    density.addEventListener('change', watchDensity, { once: true, signal });
  };
  watchDensity();
}
