import { dirname, join } from 'node:path';
import type { Placed } from '../image/grid.ts';
import { splitName } from '../io/file-names.ts';

/** `page` counts files whose numbers have no label. */
export type SequenceAxis = 'c' | 'z' | 't' | 'page';

/** Files whose names differ only in their numbers, and the place of each. */
export interface Sequence {
  /** Fastest first. */
  readonly axes: readonly SequenceAxis[];
  readonly files: readonly Placed<string>[];
}

/** A number that has the role `apart` tells one sequence from another. */
type Role = SequenceAxis | 'apart';

const LABELS: readonly (readonly [Role, RegExp])[] = [
  ['t', /^(t|tp|time|timepoint|frames?)$/],
  ['z', /^(z|slices?|planes?)$/],
  ['c', /^(c|ch|chan|channel|w)$/],
  ['apart', /^(p|pos|position|s|site|scene|series|xy|well|field|fov|tile|m|cycle)$/],
];

interface Name {
  readonly path: string;
  /** What comes before each number, and after the last. */
  readonly texts: readonly string[];
  readonly numbers: readonly string[];
}

function parseName(path: string): Name {
  const { stem, extension } = splitName(path);
  const parts = stem.split(/(\d+)/);
  return {
    path,
    texts: [...parts.filter((_, at) => at % 2 === 0), extension],
    numbers: parts.filter((_, at) => at % 2 === 1).map((digits) => digits.replace(/^0+(?=\d)/, '')),
  };
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return [...groups.values()];
}

/** As in `img_t001`, `imgT001` and `time_001`. */
function labelIn(text: string): Role | undefined {
  const word = /([A-Z]?[a-z]+|[A-Z]+)[-_=. ]?$/.exec(text)?.[1].toLowerCase() ?? '';
  return LABELS.find(([, label]) => label.test(word))?.[0];
}

/** Of each number in these names, which share their texts. One that never changes has none. */
function rolesOf(names: readonly Name[]): (Role | undefined)[] {
  const [{ texts, numbers }] = names;
  const varies = numbers.map((number, at) => names.some((name) => name.numbers[at] !== number));
  const labels = numbers.map((_, at) => (varies[at] ? labelIn(texts[at]) : undefined));
  const last = varies.findLastIndex((isVarying, at) => isVarying && !labels[at]);
  return labels.map((label, at) => {
    if (label || !varies[at]) return label;
    if (labels.includes('t')) return 'apart';
    // In `cell1_001` and `cell1_z01`, the first number counts specimens.
    const followsWord = /\p{L}$/u.test(texts[at]);
    return followsWord && (at !== last || labels.includes('z')) ? 'apart' : 'page';
  });
}

function compareNumbers(one: readonly string[], other: readonly string[]): number {
  const at = one.findIndex((number, place) => number !== other[place]);
  return at < 0 ? 0 : one[at].length - other[at].length || (one[at] < other[at] ? -1 : 1);
}

/** Several numbers of one role, such as hours and minutes, count together. */
function sequenceOf(names: readonly Name[], roles: readonly (Role | undefined)[]): Sequence {
  const axes = (['c', 'z', 'page', 't'] as const).filter((axis) => roles.includes(axis));
  const steps = axes.map((axis) => {
    const counts = names.map(({ numbers }) => numbers.filter((_, at) => roles[at] === axis));
    const sorted = new Set(counts.toSorted(compareNumbers).map(String));
    const ranks = new Map([...sorted].map((count, rank) => [count, rank]));
    return counts.map((count) => ranks.get(String(count)) ?? 0);
  });
  return {
    axes,
    files: names.map(({ path }, at) => ({ item: path, at: steps.map((each) => each[at]) })),
  };
}

/** By names alone, padded or not. Each has at least two files, all in one folder. */
export function findSequences(paths: readonly string[]): Sequence[] {
  const alike = groupBy(paths.map(parseName), ({ path, texts }) => [join(dirname(path)), texts]);
  return alike.flatMap((names) => {
    const roles = rolesOf(names);
    return groupBy(names, ({ numbers }) => numbers.filter((_, at) => roles[at] === 'apart'))
      .filter((group) => group.length > 1 && roles.some((role) => role && role !== 'apart'))
      .map((group) => sequenceOf(group, roles));
  });
}
