import type { ReactNode } from 'react';
import type { PictureInfo, Settings } from '../../protocol/index.ts';
import { setMethod } from '../state/editing.ts';
import { isSlow } from '../state/methods.ts';
import { useWorkbench } from '../state/workbench.ts';
import { Segmented } from '../widgets/Segmented.tsx';
import { SettingFields } from './SettingFields.tsx';

export function DenoiseControls(props: { settings: Settings; info?: PictureInfo }): ReactNode {
  const { settings, info } = props;
  const methods = useWorkbench((state) => state.methods);
  const method = methods.find(({ id }) => id === settings.method);
  return (
    <>
      <Segmented
        label="Preset"
        value={settings.method}
        options={methods.filter(({ kind }) => kind === 'preset')}
        onChange={setMethod}
      />
      {method?.kind === 'published' && (
        <p className="hint">
          Using {method.title}.{isSlow(method) && ' It is slow: zoom in to see a part sooner.'}
        </p>
      )}
      <SettingFields panel="main" settings={settings} info={info} />
    </>
  );
}
