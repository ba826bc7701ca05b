import { sep } from 'node:path';
import { scramble } from '../../core/random.ts';
import { isFolderName, splitName } from '../../formats/index.ts';
import type { Input } from '../files/search.ts';
import type { Shard } from '../results/in-parts.ts';

/** 2³² over the golden ratio. Its multiples spread round a circle as evenly as any can. */
const GOLDEN_STEP = 0x9e3779b9;

/**
 * One share of a batch. Named files are dealt in turn. What a search finds can change between one
 * task and the next, so there a file's share hangs on its own path alone. The files of a stack stay
 * together. Where there are fewer OME-Zarr results than tasks, every task takes a part of each.
 */
export function takeShard<T extends Input & { readonly output?: string }>(
  inputs: readonly T[],
  shard: Shard,
): (T & { readonly shard?: Shard })[] {
  const { index, count } = shard;
  const isStore = ({ output = '', stack, problem, passedOver }: T): boolean =>
    isFolderName(output) && !stack && !problem && !passedOver;
  const sharesStores = inputs.filter(isStore).length < count;
  const ofStacks = new Map<Input['stack'], number>();
  let dealt = 0;
  const shareOf = ({ isNamed, relative, passedOver, series }: T): number =>
    isNamed && !passedOver
      ? dealt++ % count
      : (Math.floor(placeOf(relative) * count) + (series?.index ?? 0)) % count;
  return inputs.flatMap((input) => {
    if (sharesStores && isStore(input)) return [{ ...input, shard }];
    const share = ofStacks.get(input.stack) ?? shareOf(input);
    if (input.stack) ofStacks.set(input.stack, share);
    return share === index - 1 ? [input] : [];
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
