import { useEffect, type ReactNode } from 'react';
import { Dialogs } from '../dialogs/Dialogs.tsx';
import { SidePanel } from '../panels/SidePanel.tsx';
import { Queue } from '../queue/Queue.tsx';
import { currentItem, useWorkbench } from '../state/workbench.ts';
import { DropHint } from './DropHint.tsx';
import { Notices } from './Notices.tsx';
import { Stage } from './Stage.tsx';
import { StatusBar } from './StatusBar.tsx';
import { TopBar } from './TopBar.tsx';
import { Welcome } from './Welcome.tsx';

export function App(): ReactNode {
  const item = useWorkbench(currentItem);
  const name = item?.name;
  useEffect(() => void (document.title = name ? `${name} – Kindred` : 'Kindred'), [name]);
  return (
    <>
      <TopBar item={item} />
      {item ? (
        <>
          <Queue />
          <Stage item={item} />
          <SidePanel item={item} />
          <StatusBar />
        </>
      ) : (
        <Welcome />
      )}
      <Notices />
      <DropHint />
      <Dialogs />
    </>
  );
}
