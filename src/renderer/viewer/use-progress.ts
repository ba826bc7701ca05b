import { useEffect, useState } from 'react';
import type { Input, Rect } from '../../protocol/index.ts';
import { client } from '../state/connection.ts';
import { usePreview, type Preview } from './preview.ts';
import { cellsWithin, covers } from './tile-sets.ts';

export interface PaneProgress {
  readonly fraction: number;
  readonly secondsLeft?: number;
}

const ASKING_MILLISECONDS = 400;
/** The pace is judged from no less than this. */
const SHORTEST_SECONDS = 2;

/** How far the tiles on view in a pane have come. A slow method takes minutes over each. */
export function useProgress(pane: number): PaneProgress {
  const question = usePreview(({ preview }) =>
    JSON.stringify(preview && questionFor(pane, preview)),
  );
  const [last, setLast] = useState<PaneProgress & { question: string }>();
  useEffect(() => {
    if (!question) return;
    const asking = new AbortController();
    const show = (progress: PaneProgress): void => setLast({ ...progress, question });
    // The tiles' own requests report whatever goes wrong.
    follow(JSON.parse(question) as Input<'progress'>, show, asking.signal).catch(() => {});
    return () => asking.abort();
  }, [question]);
  return last?.question === question && last ? last : { fraction: 0 };
}

async function follow(
  question: Input<'progress'>,
  show: (progress: PaneProgress) => void,
  signal: AbortSignal,
): Promise<never> {
  let start: { seconds: number; fraction: number } | undefined;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, ASKING_MILLISECONDS));
    const fraction = await client.ask('progress', question, signal);
    const seconds = performance.now() / 1000;
    // The wait for a thread says nothing of the pace.
    if (!start || fraction <= start.fraction) start = { seconds, fraction };
    const span = seconds - start.seconds;
    if (span < SHORTEST_SECONDS) show({ fraction });
    else show({ fraction, secondsLeft: (span * (1 - fraction)) / (fraction - start.fraction) });
  }
}

/** It names whole tiles, so that it stays the same through a small pan. */
function questionFor(pane: number, { tileSets, viewport }: Preview): Input<'progress'> | undefined {
  const tileSet = tileSets.at(pane);
  if (!tileSet?.cells || tileSet.error || covers(tileSet, viewport.visible)) return undefined;
  const { id, frame, views, layer } = tileSet.request;
  if (layer.kind === 'before') return undefined;
  const channels = views.map(({ channel }) => channel);
  const rect = boundsOf(cellsWithin(tileSet, viewport.visible));
  return { id, frame, channels, recipe: layer.recipe, rect };
}

function boundsOf(rects: readonly Rect[]): Rect {
  const x = Math.min(...rects.map(({ x }) => x));
  const y = Math.min(...rects.map(({ y }) => y));
  const right = Math.max(...rects.map(({ x, width }) => x + width));
  const bottom = Math.max(...rects.map(({ y, height }) => y + height));
  return { x, y, width: right - x, height: bottom - y };
}
