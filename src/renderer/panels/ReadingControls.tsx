import type { ReactNode } from 'react';
import type { Item, PictureInfo } from '../../protocol/index.ts';
import { useWorkbench } from '../state/workbench.ts';
import { SettingField } from './SettingFields.tsx';

/** For what a file does not say of itself. Each shows only where it can be of use. */
export function ReadingControls({ item, info }: { item: Item; info?: PictureInfo }): ReactNode {
  const { settings } = item.recipe;
  const hasOthers = useWorkbench(({ items }) => items.length > 1);
  const isStack = info !== undefined && (info.axes.length > 0 || info.channels.length > 1);
  const isNumbered = /\d.*\./.test(item.name);
  const mayBeFrame =
    isNumbered && item.fileCount === 1 && !item.series && info?.exposure === undefined;
  return (
    <>
      {(isStack || settings.axes !== undefined) && (
        <div>
          <SettingField name="axes" settings={settings} />
          <p className="hint">What the pages are, slowest first, such as t,z=20,c=2.</p>
        </div>
      )}
      {(settings.sequence || (hasOthers && mayBeFrame)) && (
        <div>
          <SettingField name="sequence" settings={settings} />
          <p className="hint">
            {settings.sequence && item.fileCount === 1
              ? 'No other file in the queue is numbered like this one.'
              : 'Numbered files are one stack. Save All gives each its own result.'}
          </p>
        </div>
      )}
    </>
  );
}
