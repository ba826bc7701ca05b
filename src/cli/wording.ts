import { type Advice, type Remark, worded } from '../core/advice.ts';

/** `hotPixels` as `hot-pixels`. */
export function dashed(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

function instruction({ setting, value = true }: Advice): string {
  if (typeof value === 'boolean') return `use --${value ? '' : 'no-'}${dashed(setting)}`;
  return `use --${dashed(setting)} ${value}`;
}

/** With its advice as an option to type. */
export function forTerminal(remark: Remark): string {
  return worded(remark, instruction);
}
