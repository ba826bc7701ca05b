import { ListX } from 'lucide-react';
import type { ReactNode } from 'react';
import { GridList, ListLayout, Virtualizer } from 'react-aria-components';
import { request } from '../state/connection.ts';
import { show, useWorkbench } from '../state/workbench.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { QueueControls } from './QueueControls.tsx';
import { Row } from './Row.tsx';

const LAYOUT = { estimatedRowSize: 60, padding: 8, gap: 2 };

/** The filmstrip. A single picture needs none. */
export function Queue(): ReactNode {
  const items = useWorkbench((state) => state.items);
  const current = useWorkbench((state) => state.current);
  if (items.length < 2) return null;
  return (
    <aside className="queue" aria-label="Queue">
      <header>
        <h2>{items.length} pictures</h2>
        <IconButton
          label="Clear the queue"
          icon={ListX}
          onPress={() => request('remove', { ids: items.map(({ id }) => id) })}
        />
      </header>
      <Virtualizer layout={ListLayout} layoutOptions={LAYOUT} shouldObserveItemSize>
        <GridList
          className="filmstrip"
          aria-label="Filmstrip"
          items={items}
          selectionMode="single"
          selectionBehavior="replace"
          disallowEmptySelection
          selectedKeys={current === null ? [] : [current]}
          onSelectionChange={([id]) => typeof id === 'number' && show(id)}
        >
          {(item) => <Row item={item} />}
        </GridList>
      </Virtualizer>
      <QueueControls />
    </aside>
  );
}
