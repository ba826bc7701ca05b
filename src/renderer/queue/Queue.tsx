import { CircleAlert, ListX } from 'lucide-react';
import { useEffect, useMemo, useRef, useState, type ReactNode } from 'react';
import { Button, GridList, ListLayout, Virtualizer } from 'react-aria-components';
import { useShallow } from 'zustand/react/shallow';
import { closeItems } from '../state/commands.ts';
import { show, useWorkbench } from '../state/workbench.ts';
import { placesOf } from '../text/places.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Tip } from '../widgets/Tip.tsx';
import { QueueControls } from './QueueControls.tsx';
import { Row } from './Row.tsx';

const LAYOUT = { estimatedRowSize: 60, padding: 8, gap: 2 };
const MOST_SCROLLING_FRAMES = 10;

/** The filmstrip. A single file needs none. */
export function Queue(): ReactNode {
  const count = useWorkbench(({ items }) => items.length);
  const isOneFile = useWorkbench(({ items }) => items.length < 2 && items[0]?.fileCount === 1);
  if (isOneFile) return null;
  return (
    <aside className="queue" aria-label="Queue">
      <header>
        <h2 className="clipped">{count === 1 ? '1 stack' : `${count} images`}</h2>
        <Failures />
        <IconButton
          label="Clear the queue"
          icon={ListX}
          onPress={() => closeItems(useWorkbench.getState().items)}
        />
      </header>
      <Filmstrip />
      <QueueControls />
    </aside>
  );
}

function Failures(): ReactNode {
  const failed = useWorkbench(
    useShallow(({ items }) =>
      items.flatMap(({ id, status }) => (status.state === 'failed' ? id : [])),
    ),
  );
  const current = useWorkbench((state) => state.current);
  if (failed.length === 0) return null;
  return (
    <Tip label="Go to the next that failed">
      <Button
        className="failures"
        onPress={() => show(failed[(failed.indexOf(current ?? -1) + 1) % failed.length])}
      >
        <CircleAlert /> {failed.length} failed
      </Button>
    </Tip>
  );
}

function Filmstrip(): ReactNode {
  // Each row follows its own item, so that progress does not rebuild a list of thousands.
  const ids = useWorkbench(useShallow(({ items }) => items.map(({ id }) => id)));
  const names = useWorkbench(useShallow(({ items }) => items.map(({ name }) => name)));
  const folders = useWorkbench(useShallow(({ items }) => items.map(({ folder }) => folder)));
  const rows = useMemo(() => {
    const places = placesOf(names.map((name, index) => ({ name, folder: folders[index] })));
    return ids.map((id, index) => ({ id, name: names[index], place: places[index] }));
  }, [ids, names, folders]);
  const current = useWorkbench((state) => state.current);
  const [layout] = useState(() => new ListLayout());
  const list = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (current === null) return;
    // Rows are measured as they come into view, which moves the one that is wanted.
    let framesLeft = MOST_SCROLLING_FRAMES;
    let frame = requestAnimationFrame(function reveal() {
      if (list.current) scrollTo(list.current, layout.getLayoutInfo(current)?.rect);
      if (--framesLeft > 0) frame = requestAnimationFrame(reveal);
    });
    return () => cancelAnimationFrame(frame);
  }, [current, layout]);
  return (
    <Virtualizer layout={layout} layoutOptions={LAYOUT} shouldObserveItemSize>
      <GridList
        ref={list}
        className="filmstrip"
        aria-label="Filmstrip"
        items={rows}
        selectionMode="single"
        selectionBehavior="replace"
        disallowEmptySelection
        selectedKeys={current === null ? [] : [current]}
        onSelectionChange={([id]) => typeof id === 'number' && show(id)}
      >
        {(row) => <Row {...row} />}
      </GridList>
    </Virtualizer>
  );
}

/** A row that is far out of view has no element to scroll to. */
function scrollTo(list: HTMLElement, row?: { y: number; height: number }): void {
  if (!row) return;
  list.scrollTop = Math.min(
    row.y,
    Math.max(list.scrollTop, row.y + row.height - list.clientHeight),
  );
}
