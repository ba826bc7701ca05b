import { ListX } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { GridList, ListLayout, Virtualizer } from 'react-aria-components';
import { useShallow } from 'zustand/react/shallow';
import { request } from '../state/connection.ts';
import { show, useWorkbench } from '../state/workbench.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { QueueControls } from './QueueControls.tsx';
import { Row } from './Row.tsx';

const LAYOUT = { estimatedRowSize: 60, padding: 8, gap: 2 };

/** The filmstrip. A single picture needs none. */
export function Queue(): ReactNode {
  // Each row follows its own item, so that progress does not rebuild a list of thousands.
  const ids = useWorkbench(useShallow(({ items }) => items.map(({ id }) => id)));
  const names = useWorkbench(useShallow(({ items }) => items.map(({ name }) => name)));
  const rows = useMemo(() => ids.map((id, index) => ({ id, name: names[index] })), [ids, names]);
  const current = useWorkbench((state) => state.current);
  if (ids.length < 2) return null;
  return (
    <aside className="queue" aria-label="Queue">
      <header>
        <h2>{ids.length} pictures</h2>
        <IconButton
          label="Clear the queue"
          icon={ListX}
          onPress={() => request('remove', { ids })}
        />
      </header>
      <Virtualizer layout={ListLayout} layoutOptions={LAYOUT} shouldObserveItemSize>
        <GridList
          className="filmstrip"
          aria-label="Filmstrip"
          items={rows}
          selectionMode="single"
          selectionBehavior="replace"
          disallowEmptySelection
          selectedKeys={current === null ? [] : [current]}
          onSelectionChange={([id]) => typeof id === 'number' && show(id)}
        >
          {({ id, name }) => <Row id={id} name={name} />}
        </GridList>
      </Virtualizer>
      <QueueControls />
    </aside>
  );
}
