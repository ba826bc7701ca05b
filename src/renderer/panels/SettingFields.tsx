import type { ReactNode } from 'react';
import { Input, Label, TextField } from 'react-aria-components';
import { DENOISE_SETTINGS, shownDirection } from '../../protocol/index.ts';
import type { PictureInfo, Settings, SettingSpec, SettingSpecs } from '../../protocol/index.ts';
import { adjust } from '../state/editing.ts';
import { formatAmount } from '../text/format.ts';
import { NumberField } from '../widgets/NumberField.tsx';
import { Select, type SelectOption } from '../widgets/Select.tsx';
import { SettingSlider } from '../widgets/SettingSlider.tsx';
import { Switch } from '../widgets/Switch.tsx';
import { SourceField } from './SourceFields.tsx';

const SPECS: SettingSpecs = DENOISE_SETTINGS;
const UNSET = 'unset';

interface FormProps {
  readonly settings: Settings;
  readonly info?: PictureInfo;
}

/** A control for each setting whose declaration puts it in this panel. */
export function SettingFields({
  panel,
  ...form
}: FormProps & Pick<SettingSpec, 'panel'>): ReactNode {
  const suited = { colour: form.info?.isColour !== false, stack: Boolean(form.info?.axes.length) };
  return Object.entries(SPECS)
    .filter(([, spec]) => spec.panel === panel && (!spec.suits || suited[spec.suits]))
    .map(([name]) => <SettingField key={name} name={name as keyof Settings} {...form} />);
}

export function SettingField({
  name,
  settings,
  info,
}: FormProps & { name: keyof Settings }): ReactNode {
  const spec = SPECS[name];
  const label = spec.title;
  const value = settings[name];
  const text = typeof value === 'string' ? value : undefined;
  const number = typeof value === 'number' ? value : undefined;
  const set = (value: unknown, edit?: { isGesture: boolean }): void =>
    adjust({ [name]: value }, edit);

  switch (spec.kind) {
    case 'amount':
      return (
        <SettingSlider
          label={label}
          value={Number(value)}
          maxValue={spec.max}
          step={0.05}
          output={formatAmount(Number(value))}
          resetValue={spec.default}
          onChange={set}
        />
      );
    case 'switch':
      return <Switch label={label} isSelected={value === true} onChange={(isOn) => set(isOn)} />;
    case 'choice':
      return (
        <Select
          label={label}
          value={text ?? UNSET}
          options={name === 'stripes' ? stripeOptions(info) : optionsOf(spec)}
          onChange={(id) => set(id === UNSET ? undefined : id)}
        />
      );
    case 'positive':
    case 'whole':
      return (
        <NumberField
          label={label}
          placeholder={spec.unset}
          value={number}
          check={(typed) => brokenRule(spec, typed)}
          onChange={(typed) =>
            set(typed > 0 || (typed === 0 && spec.kind === 'whole') ? typed : undefined)
          }
        />
      );
    case 'text':
      return (
        <TextField key={text} className="row" defaultValue={text}>
          <Label>{label}</Label>
          <Input
            className="field text"
            spellCheck={false}
            placeholder={spec.unset}
            onBlur={({ target }) => set(target.value.trim() || undefined)}
            onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
          />
        </TextField>
      );
    case 'path':
      return <SourceField name={name} path={text} />;
    case 'table':
      return null;
  }
}

function optionsOf(spec: SettingSpec & { kind: 'choice' }): SelectOption<string>[] {
  const unset = spec.default === undefined ? [{ id: UNSET, title: spec.unset ?? 'None' }] : [];
  return [...unset, ...spec.choices];
}

/** Stored rows stand upright in an image that is shown on its side. */
function stripeOptions(info?: PictureInfo): SelectOption<string>[] {
  const removals = (['rows', 'columns'] as const).map((id) => ({
    id,
    title: `Remove ${shownDirection(id, info?.isTransposed)}`,
  }));
  return [{ id: 'none', title: 'Leave' }, ...(info?.isTransposed ? removals.reverse() : removals)];
}

function brokenRule(spec: SettingSpec, typed: number): string | false {
  if (spec.kind !== 'whole') return typed < 0 && 'It cannot be below 0.';
  const fits = Number.isInteger(typed) && typed >= spec.min && typed <= spec.max;
  return !fits && `Type a whole number from ${spec.min} to ${spec.max}.`;
}
