// Settings as the pipe's clients know them: with underscores, like Python's and ImageJ's own.
import { resolve } from 'node:path';
import type { Remark } from '../../core/advice.ts';
import {
  defaultOf,
  pathsIn,
  type SettingSpec,
  type SettingValues,
} from '../../core/settings/spec.ts';
import { type Parameter, parametersOf } from '../../engine/index.ts';
import { checkCommand, optionName } from '../options.ts';

/** The app has controls of its own making for these. */
const ALSO_MAIN = ['preset', 'across'];

const KINDS: Partial<Record<SettingSpec['kind'], string>> = {
  amount: 'number',
  positive: 'number',
  whole: 'number',
};

function underscored(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

export function pipeName(parameter: Parameter): string {
  return underscored(optionName(parameter));
}

/** Enough for a client to draw a form. */
export function describeSettings(command: string): object[] {
  return parametersOf(checkCommand(command)).map((parameter) => {
    const { name, spec } = parameter;
    const isMain = spec.panel === 'main' || ALSO_MAIN.includes(name);
    return {
      name: pipeName(parameter),
      title: spec.title,
      help: spec.help,
      kind: KINDS[spec.kind] ?? spec.kind,
      default: defaultOf(spec),
      ...('max' in spec && { min: 'min' in spec ? spec.min : 0, max: spec.max }),
      ...('choices' in spec && { choices: spec.choices.map(({ id, title }) => ({ id, title })) }),
      main: isMain && spec.kind !== 'text' && defaultOf(spec) !== undefined,
    };
  });
}

/** A client may have changed its folder since it started the engine. */
export function withPathsFrom(
  folder: string,
  command: string,
  options: Record<string, unknown>,
): Record<string, unknown> {
  const specs = Object.fromEntries(
    parametersOf(command).map((each) => [pipeName(each), each.spec]),
  );
  const names = pathsIn(specs, options as SettingValues).map(([name]) => name);
  const whole = [...names, 'recipe', 'output'].flatMap((name) => {
    const path = options[name];
    return typeof path === 'string' && path ? [[name, resolve(folder, path)] as const] : [];
  });
  return { ...options, ...Object.fromEntries(whole) };
}

export function forPipe(remark: Remark): object {
  if (typeof remark === 'string') return { text: remark };
  const { purpose, setting, value } = remark.advice;
  return { text: remark.text, advice: { purpose, option: underscored(setting), value } };
}
