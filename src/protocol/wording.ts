import { type Advice, type Remark, worded } from '../core/advice.ts';
import { DENOISE_SETTINGS } from '../core/denoise/settings.ts';
import type { SettingSpecs } from '../core/settings/spec.ts';

const SETTINGS: SettingSpecs = DENOISE_SETTINGS;

/** Controls that are not settings of a recipe. */
const OTHER_CONTROLS: Readonly<Record<string, string>> = { overwrite: 'Replace earlier results' };

function instruction({ setting, value }: Advice): string {
  const spec = setting in SETTINGS ? SETTINGS[setting] : undefined;
  const control = `“${spec?.title ?? OTHER_CONTROLS[setting] ?? setting}”`;
  if (value === undefined) return `use ${control}`;
  if (typeof value === 'boolean') return `turn ${value ? 'on' : 'off'} ${control}`;
  const choice = spec?.kind === 'choice' ? spec.choices.find(({ id }) => id === value) : undefined;
  return `set ${control} to “${choice?.title ?? value}”`;
}

/** With its advice in the names of the window's controls. */
export function forWindow(remark: Remark): string {
  return worded(remark, instruction);
}
