import type { ReactNode } from 'react';
import type { Findings, MethodInfo, PictureInfo, Settings } from '../../protocol/index.ts';
import { setMethod } from '../state/editing.ts';
import { isSlow, methodOptions } from '../state/methods.ts';
import { useWorkbench } from '../state/workbench.ts';
import { Select } from '../widgets/Select.tsx';
import { SettingFields } from './SettingFields.tsx';

interface DenoiseControlsProps {
  readonly settings: Settings;
  readonly info?: PictureInfo;
  readonly findings?: Findings;
}

export function DenoiseControls({ settings, info, findings }: DenoiseControlsProps): ReactNode {
  const methods = useWorkbench((state) => state.methods);
  const options = methodOptions(methods)
    .filter(
      ({ id }) =>
        id === settings.method || methods.some((it) => it.id === id && it.kind === 'preset'),
    )
    .map(({ id, title, detail }) => ({ id, title, detail }));
  const taken = methods.find(({ id }) => id === findings?.method);
  return (
    <>
      <div className="preset">
        <Select label="Preset" value={settings.method} options={options} onChange={setMethod} />
        <p className="hint" role="status" aria-label="Method in use">
          {findings && taken && describeUse(taken, settings, findings)}
        </p>
      </div>
      <SettingFields panel="main" settings={settings} info={info} />
    </>
  );
}

function describeUse(taken: MethodInfo, settings: Settings, { usedWeights }: Findings): string {
  if (settings.strength === 0) return 'At 0%, nothing is changed.';
  const use = `${taken.title}, ${usedWeights ? 'with' : 'without'} trained weights.`;
  if (taken.id !== settings.method) return `Chose ${use}`;
  return isSlow(taken) ? `${use} It is slow: zoom in to see a part sooner.` : use;
}
