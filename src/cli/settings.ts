// The options of a job's command, made from the declarations of its settings.
import { InvalidArgumentError, Option } from 'commander';
import { asMeant, defaultOf, type SettingSpec, type SettingValues } from '../core/settings/spec.ts';
import { type Parameter, parametersOf } from '../engine/index.ts';
import { addMethodOption, amountUpTo, positiveNumber, somePath, wholeNumber } from './values.ts';
import { dashed } from './wording.ts';

const PATH_ARGUMENTS = { image: 'image', folder: 'folder', weights: 'file' };

function argumentOf(spec: SettingSpec): string {
  if (spec.argument) return spec.argument;
  if (spec.kind === 'amount') return `0…${spec.max}`;
  if (spec.kind === 'path') return PATH_ARGUMENTS[spec.to];
  if (spec.kind === 'table') return 'name=value';
  return spec.kind === 'positive' || spec.kind === 'whole' ? 'n' : 'name';
}

/** Such as `--mask <image>`. */
export function usageOf({ name, spec }: Parameter): string {
  const flag = `--${spec.flag ?? dashed(name)}`;
  return spec.kind === 'switch' ? flag : `${flag} <${argumentOf(spec)}>`;
}

function withParser(option: Option, spec: SettingSpec): Option {
  switch (spec.kind) {
    case 'amount':
      return option.argParser((text) => amountUpTo(spec.max)(String(asMeant(spec, text))));
    case 'positive':
      return option.argParser(positiveNumber);
    case 'whole':
      return option.argParser(wholeNumber(spec.min, spec.max));
    case 'path':
      return option.argParser(somePath);
    case 'table':
      return option.argParser(addMethodOption);
    case 'choice': {
      const ids = spec.choices.map(({ id }) => id);
      return option.choices(ids).argParser((text) => {
        const meant = String(asMeant(spec, text));
        if (ids.includes(meant)) return meant;
        throw new InvalidArgumentError(`Allowed choices are ${ids.join(', ')}.`);
      });
    }
    default:
      return option;
  }
}

/** None has a default of Commander's, so that only what was typed overrides a recipe. */
export function settingOptions(command: string): Option[] {
  return parametersOf(command).flatMap((parameter) => {
    const { spec, picksJob } = parameter;
    const fallback = spec.kind === 'amount' || spec.kind === 'choice' ? defaultOf(spec) : undefined;
    const help =
      typeof fallback === 'number' || typeof fallback === 'string'
        ? `${spec.help}; by default ${fallback}`
        : spec.help;
    const option = withParser(new Option(usageOf(parameter), help), spec);
    if (spec.kind !== 'switch' || picksJob) return [option];
    return [option, new Option(`--no-${option.name()}`, 'the opposite, whatever the recipe says')];
  });
}

/** Of all the options that were typed, the settings, by their own names. */
export function statedIn(command: string, flags: object): SettingValues {
  const typed = flags as SettingValues;
  return Object.fromEntries(
    parametersOf(command).map((parameter) => [
      parameter.name,
      typed[new Option(usageOf(parameter)).attributeName()],
    ]),
  );
}
