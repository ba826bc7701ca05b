import { Redo2, RotateCcw, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { isFinished, type Findings, type Item, type PictureInfo } from '../../protocol/index.ts';
import { reset, setRepair, useHistories } from '../state/editing.ts';
import { startRepairing } from '../state/repairs.ts';
import { CommandButton } from '../widgets/IconButton.tsx';
import { Segmented } from '../widgets/Segmented.tsx';
import { DenoiseControls } from './DenoiseControls.tsx';
import { RepairControls } from './RepairControls.tsx';
import { Warnings } from './Warnings.tsx';

const TASKS = [
  { id: 'denoise', title: 'Denoise' },
  { id: 'repair', title: 'Repair' },
] as const;

export function MainControls({
  item,
  info,
  findings,
}: {
  item: Item;
  info?: PictureInfo;
  findings?: Findings;
}): ReactNode {
  const { settings, repair } = item.recipe;
  const history = useHistories((histories) => histories[item.id]);
  return (
    <section className="section">
      <header>
        <Segmented
          label="Task"
          value={repair ? 'repair' : 'denoise'}
          options={TASKS}
          onChange={(task) => (task === 'repair' ? startRepairing() : setRepair(undefined))}
        />
        <CommandButton command="undo" icon={Undo2} isDisabled={!history?.past.length} />
        <CommandButton command="redo" icon={Redo2} isDisabled={!history?.future.length} />
        <CommandButton command="reset" icon={RotateCcw} />
      </header>
      <div className="controls">
        {isFinished(item) && (
          <p className="note">
            This file holds its own result, so it is shown as it is.{' '}
            <Button className="link" onPress={reset}>
              Clean it again
            </Button>
          </p>
        )}
        {repair ? (
          <RepairControls repair={repair} settings={settings} />
        ) : (
          <DenoiseControls findings={findings} settings={settings} info={info} />
        )}
        <Warnings warnings={findings?.warnings ?? []} />
      </div>
    </section>
  );
}
