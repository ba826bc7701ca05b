import type { ReactNode } from 'react';
import { Button } from 'react-aria-components';
import { DENOISE_SETTINGS } from '../../protocol/index.ts';
import type { OptionSpec, PictureInfo, Recipe, Settings } from '../../protocol/index.ts';
import { run } from '../state/commands.ts';
import { adjust, setMethod } from '../state/editing.ts';
import { methodOptions } from '../state/methods.ts';
import { useWorkbench } from '../state/workbench.ts';
import { Select } from '../widgets/Select.tsx';
import { SettingSlider } from '../widgets/SettingSlider.tsx';
import { Switch } from '../widgets/Switch.tsx';
import { SettingFields } from './SettingFields.tsx';
import { SourceField, SourceFields } from './SourceFields.tsx';

export function AdvancedControls(props: { recipe: Recipe; info?: PictureInfo }): ReactNode {
  const { settings } = props.recipe;
  const axes = props.info?.axes ?? [];
  const methods = useWorkbench((state) => state.methods);
  const method = methods.find(({ id }) => id === settings.method);
  const paper = method?.paper;
  const across = DENOISE_SETTINGS.across.choices.filter(
    ({ id }) =>
      ['auto', 'none', settings.across].includes(id) ||
      [...id].every((name) => axes.some((a) => a.name === name)),
  );
  return (
    <>
      <Select
        label="Method"
        value={settings.method}
        options={methodOptions(methods)}
        onChange={setMethod}
      />
      <p>{method?.summary}</p>
      {paper && (
        <p className="hint quoted">
          {paper.authors}, <cite>{paper.title}</cite>. {paper.venue}, {paper.year}.
        </p>
      )}
      {method && <SourceFields method={method} settings={settings} />}
      {Object.entries(method?.options ?? {}).map(([name, spec]) => (
        <div key={name} className="method-option">
          <Option name={name} spec={spec} settings={settings} />
          <p className="hint">{spec.help}</p>
        </div>
      ))}
      {axes.length > 0 && method?.acrossPlanes && (
        <Select
          label={DENOISE_SETTINGS.across.title}
          value={settings.across}
          options={across}
          onChange={(across) => adjust({ across })}
        />
      )}
      {(props.info?.isColour === false || settings.dark) && (
        <SourceField name="dark" path={settings.dark} />
      )}
      <SettingFields panel="advanced" settings={settings} info={props.info} />
      <div className="button-row">
        <Button className="button" onPress={() => run('loadRecipe')}>
          Load Recipe…
        </Button>
        <Button className="button" onPress={() => run('saveRecipe')}>
          Save Recipe…
        </Button>
      </div>
    </>
  );
}

function Option(props: { name: string; spec: OptionSpec; settings: Settings }): ReactNode {
  const { name, spec, settings } = props;
  const value = settings.options[name] ?? spec.default;
  const set = (value: number | boolean, edit?: { isGesture: boolean }): void =>
    adjust({ options: { ...settings.options, [name]: value } }, edit);
  if (spec.kind === 'switch') {
    return <Switch label={spec.title} isSelected={Boolean(value)} onChange={set} />;
  }
  return (
    <SettingSlider
      label={spec.title}
      value={Number(value)}
      minValue={spec.min}
      maxValue={spec.max}
      step={spec.step}
      resetValue={spec.default}
      onChange={set}
    />
  );
}
