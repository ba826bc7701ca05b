import { KindredError } from '../../core/errors.ts';
import { planeCountOf, tidyAxes } from '../image/axes.ts';
import { type Axis, EXTRA_AXES } from '../image/picture.ts';

const NAMES = new Map<string, Axis['name']>([
  ...(['c', 'z', 't', 'page', ...EXTRA_AXES] as const).map((name) => [name, name] as const),
  ['channel', 'c'],
  ['slice', 'z'],
  ['time', 't'],
  ['frame', 't'],
  ['p', 'page'],
  ['position', 'page'],
]);

/** An axis as the user states it. */
export interface DeclaredAxis {
  readonly name: Axis['name'];
  readonly size?: number;
}

/** From a list such as `t,z=20,c=2`, which is slowest first. The result is fastest first. */
export function parseAxes(list: string): DeclaredAxis[] {
  const refuse = (problem: string): KindredError =>
    new KindredError(
      `The axes "${list.slice(0, 80)}" ${problem}. List them slowest first, as in t,z=20,c=2.`,
    );
  const parts = list
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s*=\s*/g, '=')
    .split(/[\s,]+/);
  const axes = parts.filter(Boolean).map((part) => {
    const [, word = '', size] = /^([a-z]+?)s?(?:=([1-9]\d{0,6}))?$/.exec(part) ?? [];
    const name = NAMES.get(word);
    if (!name)
      throw refuse(`are not c, z, t or position, with whole sizes, at "${part.slice(0, 20)}"`);
    return { name, size: size === undefined ? undefined : Number(size) };
  });
  if (axes.length === 0) throw refuse('name no axis');
  if (new Set(axes.map(({ name }) => name)).size < axes.length) throw refuse('name one axis twice');
  if (axes.filter(({ size }) => size === undefined).length > 1)
    throw refuse('leave out more than one size');
  return axes.reverse();
}

/** With the size that was left out. Undefined unless they make exactly `count` planes. */
export function completeAxes(declared: readonly DeclaredAxis[], count: number): Axis[] | undefined {
  const stated = declared.reduce((product, { size = 1 }) => product * size, 1);
  const axes = declared.map(({ name, size = Math.floor(count / stated) }) => ({ name, size }));
  return planeCountOf(axes) === count ? tidyAxes(axes) : undefined;
}
