import { type Advice, type Remark, textOf, worded } from '../core/advice.ts';
import { DENOISE_SETTINGS } from '../core/denoise/settings.ts';
import type { SettingSpecs } from '../core/settings/spec.ts';
import { shownDirection } from './geometry.ts';
import type { Warning } from './model.ts';

const SETTINGS: SettingSpecs = DENOISE_SETTINGS;

/** Controls that are not settings of a recipe. */
const OTHER_CONTROLS: Readonly<Record<string, string>> = { overwrite: 'Replace earlier results' };

interface Shown {
  /** Whether the file's rows are shown as columns, if that is known. */
  readonly isTransposed?: boolean;
}

/** With its advice in the names of the window's controls. */
export function forWindow(remark: Remark, shown: Shown = {}): string {
  return worded(asShown(remark, shown), (advice) => instruction(advice, shown));
}

/** Advice that names a value becomes a button, in place of an instruction. */
export function toWarning(remark: Remark, shown: Shown): Warning {
  const advice = typeof remark === 'string' ? undefined : remark.advice;
  if (advice?.value === undefined || !(advice.setting in SETTINGS)) {
    return { text: forWindow(remark, shown) };
  }
  const { setting, value } = advice;
  const { title } = SETTINGS[setting];
  const label = value === true ? title : `${title}: ${titleOfValue(advice, shown)}`;
  return {
    text: textOf(asShown(remark, shown)),
    remedy: { label, settings: { [setting]: value } },
  };
}

function instruction(advice: Advice, shown: Shown): string {
  const { setting, value } = advice;
  const title = setting in SETTINGS ? SETTINGS[setting].title : OTHER_CONTROLS[setting];
  const control = `“${title ?? setting}”`;
  if (value === undefined) return `use ${control}`;
  if (typeof value === 'boolean') return `turn ${value ? 'on' : 'off'} ${control}`;
  return `set ${control} to “${titleOfValue(advice, shown)}”`;
}

function titleOfValue({ setting, value }: Advice, { isTransposed }: Shown): string {
  if (value === 'rows' || value === 'columns')
    return `Remove ${shownDirection(value, isTransposed)}`;
  const spec = setting in SETTINGS ? SETTINGS[setting] : undefined;
  if (spec?.kind === 'amount') return `${Math.round(100 * Number(value))}%`;
  const choices = spec?.kind === 'choice' ? spec.choices : [];
  return choices.find(({ id }) => id === String(value))?.title ?? (value ? String(value) : 'off');
}

/** The engine speaks of the file's rows and columns, and the window of what is on the screen. */
function asShown(remark: Remark, { isTransposed }: Shown): Remark {
  if (typeof remark === 'string') return remark;
  const { value } = remark.advice;
  if (value !== 'rows' && value !== 'columns') return remark;
  const reword = (stripes: string): string =>
    remark.text.replace(`stripes along the ${value}`, stripes);
  return isTransposed === undefined
    ? { text: reword('stripes'), advice: { ...remark.advice, value: undefined } }
    : { ...remark, text: reword(`${shownDirection(value, isTransposed)} stripes`) };
}
