import { sep } from 'node:path';
import { scramble } from '../../core/random.ts';
import { splitName } from '../../formats/index.ts';
import type { Input } from '../files/search.ts';

/** The `index`-th of `count` shares, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** 2³² over the golden ratio. Its multiples spread round a circle as evenly as any can. */
const GOLDEN_STEP = 0x9e3779b9;

/**
 * One share of a batch. Named files are dealt in turn. What a search finds can change between one
 * task and the next, so there a file's share hangs on its own path alone.
 */
export function takeShard<T extends Input>(inputs: readonly T[], { index, count }: Shard): T[] {
  let dealt = 0;
  return inputs.filter(({ isNamed, relative, passedOver }) => {
    const share = isNamed && !passedOver ? dealt++ % count : Math.floor(placeOf(relative) * count);
    return share === index - 1;
  });
}

/** From 0 up to 1. A hash, but one that spreads a numbered or lettered series evenly. */
function placeOf(relative: string): number {
  const path = relative.replaceAll(sep, '/').normalize();
  const name = path.slice(0, path.length - splitName(path).extension.length);
  const counter = /\d{1,9}(?=\D*$)/.exec(name) ?? /.$/s.exec(name);
  const { 0: text = '', index = 0 } = counter ?? {};
  const series = name.slice(0, index) + name.slice(index + text.length);
  const start = [...series].reduce((hash, letter) => scramble(hash + letter.charCodeAt(0)), 0);
  const steps = /\d/.test(text) ? Number(text) : text.charCodeAt(0);
  return ((start + Math.imul(steps, GOLDEN_STEP)) >>> 0) / 2 ** 32;
}
