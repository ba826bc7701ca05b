import type { ReactNode } from 'react';
import {
  DEFAULT_SETTINGS,
  MAXIMUM,
  shownDirection,
  type PictureInfo,
  type Settings,
} from '../../protocol/index.ts';
import { adjust, setMethod } from '../state/editing.ts';
import { isSlow } from '../state/methods.ts';
import { useWorkbench } from '../state/workbench.ts';
import { formatAmount } from '../text/format.ts';
import { Segmented } from '../widgets/Segmented.tsx';
import { Select, type SelectOption } from '../widgets/Select.tsx';
import { SettingSlider } from '../widgets/SettingSlider.tsx';
import { Switch } from '../widgets/Switch.tsx';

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
      <Amount name="strength" label="Strength" settings={settings} />
      {info?.isColour !== false && (
        <Amount name="chroma" label="Colour noise" settings={settings} />
      )}
      <Amount name="grain" label="Keep grain" settings={settings} />
      <Switch
        label="Remove hot pixels"
        isSelected={settings.hotPixels}
        onChange={(hotPixels) => adjust({ hotPixels })}
      />
      <Select
        label="Stripes"
        value={settings.stripes}
        options={stripeOptions(info)}
        onChange={(stripes) => adjust({ stripes })}
      />
    </>
  );
}

function stripeOptions(info?: PictureInfo): SelectOption<Settings['stripes']>[] {
  const removals = (['rows', 'columns'] as const).map((id) => ({
    id,
    title: `Remove ${shownDirection(id, info?.isTransposed)}`,
  }));
  return [{ id: 'none', title: 'Leave' }, ...(info?.isTransposed ? removals.reverse() : removals)];
}

function Amount(props: {
  name: keyof typeof MAXIMUM;
  label: string;
  settings: Settings;
}): ReactNode {
  const { name, label, settings } = props;
  return (
    <SettingSlider
      label={label}
      value={settings[name]}
      maxValue={MAXIMUM[name]}
      step={0.05}
      output={formatAmount(settings[name])}
      resetValue={DEFAULT_SETTINGS[name]}
      onChange={(value, edit) => adjust({ [name]: value }, edit)}
    />
  );
}
