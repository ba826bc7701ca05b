import type { ReactNode } from 'react';
import { DEFAULT_SETTINGS, MAXIMUM, type Settings } from '../../protocol/index.ts';
import { adjust, endGesture, setMethod } from '../state/editing.ts';
import { isSlow } from '../state/methods.ts';
import { useWorkbench } from '../state/workbench.ts';
import { Segmented } from '../widgets/Segmented.tsx';
import { Select } from '../widgets/Select.tsx';
import { Slider } from '../widgets/Slider.tsx';
import { Switch } from '../widgets/Switch.tsx';

const PERCENT = { style: 'percent' } as const;

const STRIPE_OPTIONS = [
  { id: 'none', title: 'Leave' },
  { id: 'rows', title: 'Remove horizontal' },
  { id: 'columns', title: 'Remove vertical' },
] as const;

export function DenoiseControls(props: { settings: Settings; hasColour: boolean }): ReactNode {
  const { settings, hasColour } = props;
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
      <Amount name="strength" label="Strength" settings={settings} />
      {hasColour && <Amount name="chroma" label="Colour noise" settings={settings} />}
      <Amount name="grain" label="Keep grain" settings={settings} />
      <Switch
        label="Remove hot pixels"
        isSelected={settings.hotPixels}
        onChange={(hotPixels) => adjust({ hotPixels })}
      />
      <Select
        label="Stripes"
        value={settings.stripes}
        options={STRIPE_OPTIONS}
        onChange={(stripes) => adjust({ stripes })}
      />
    </>
  );
}

function Amount(props: {
  name: keyof typeof MAXIMUM;
  label: string;
  settings: Settings;
}): ReactNode {
  const { name, label, settings } = props;
  return (
    <Slider
      label={label}
      value={settings[name]}
      maxValue={MAXIMUM[name]}
      step={0.05}
      formatOptions={PERCENT}
      onChange={(value) => adjust({ [name]: value }, { isGesture: true })}
      onChangeEnd={endGesture}
      onReset={() => adjust({ [name]: DEFAULT_SETTINGS[name] })}
    />
  );
}
