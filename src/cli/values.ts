import { InvalidArgumentError } from 'commander';
import type { OptionValues } from '../core/methods/contract/options.ts';
import type { Shard } from '../engine/index.ts';

type Parser<T> = (text: string) => T;

/** Stricter than `Number`, which takes '' for 0 and '0x10' for 16. */
function toNumber(text: string): number {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
}

function numberThat(holds: (value: number) => boolean, rule: string): Parser<number> {
  return (text) => {
    if (holds(toNumber(text))) return toNumber(text);
    const hint = /^\d+,\d+$/.test(text) ? ' Write decimals with a point.' : '';
    throw new InvalidArgumentError(`It must be ${rule}.${hint}`);
  };
}

export function amountUpTo(most: number): Parser<number> {
  return numberThat((value) => value >= 0 && value <= most, `a number from 0 to ${most}`);
}

export function wholeNumber(least: number, most: number): Parser<number> {
  return numberThat(
    (value) => Number.isInteger(value) && value >= least && value <= most,
    `a whole number from ${least} to ${most}`,
  );
}

export const positiveNumber = numberThat(
  (value) => value > 0 && value < Infinity,
  'a number above 0',
);

export function matching(pattern: RegExp, rule: string): Parser<string> {
  return (text) => {
    if (pattern.test(text)) return text;
    throw new InvalidArgumentError(`It must be ${rule}.`);
  };
}

/** An unset shell variable must not pass for an option that was left out. */
export const somePath = matching(/./s, 'a path');

export function parseShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('It must be i/n with i from 1 to n, such as 1/4.');
}

/** Adds `name=value` to the options given so far. */
export function addMethodOption(text: string, earlier: OptionValues = {}): OptionValues {
  const [, name, word = ''] = /^([^=]+)=(.*)$/.exec(text) ?? [];
  const value = word === 'true' || word === 'false' ? word === 'true' : toNumber(word);
  if (!Number.isNaN(value)) return { ...earlier, [name]: value };
  throw new InvalidArgumentError('It must be name=value, with a number, true or false.');
}
