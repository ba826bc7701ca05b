import { basename, dirname, join } from 'node:path';
import type { Remark } from '../../core/advice.ts';
import {
  type Contents,
  findSequences,
  listSeries,
  openPicture,
  stackOfSequence,
  stackOfSet,
} from '../../formats/index.ts';
import { readingOf } from '../document.ts';
import type { Input } from '../files/search.ts';
import type { Recipe } from '../jobs/job.ts';
import { mapAtOnce } from '../workers/waiting.ts';

/** Fewer files are not worth a hint. */
const LEAST_HINTED = 3;
const FILES_AT_ONCE = 8;

interface ExpandOptions {
  /** Whether the results go to one name, which the user chose. A set then brings no other files. */
  readonly isOneOutput?: boolean;
  readonly signal?: AbortSignal;
}

/** One spelling for the paths that a search gives and those that a set names. */
function keyOf(path: string): string {
  return join(path);
}

function isLive({ problem, passedOver }: Input): boolean {
  return problem === undefined && passedOver === undefined;
}

/** Every file of the set, with its stack. Those that were not among the inputs go beside `first`. */
function membersOf(first: Input, { series }: Contents, chosen?: number): Input[] {
  const setFiles = series.flatMap(({ set }) => set?.files ?? []);
  return series.flatMap(({ set }, index) => {
    if (!set) return [];
    const stack = stackOfSet(first.path, index, set);
    const isLeft = chosen !== undefined && chosen !== index;
    return set.files.map((path) => ({
      path,
      relative: join(dirname(first.relative), basename(path)),
      isNamed: first.isNamed,
      stack,
      setFiles,
      passedOver: isLeft ? `It belongs to series ${index + 1}.` : undefined,
    }));
  });
}

function seriesOf(
  input: Input,
  contents: Contents,
  chosen: number | undefined,
  { isOneOutput }: ExpandOptions,
): Input[] {
  const { series, isOnePicture, isMixed } = contents;
  // A script that names the result relies on finding it under that name.
  const staysWhole = isOnePicture && chosen === undefined && (!isMixed || isOneOutput);
  if (series.length === 1 || staysWhole) return [input];
  const all = series.map(({ name }, index) => ({
    ...input,
    series: { index, count: series.length, name },
  }));
  // A series that the file lacks fails when it is opened, by its number.
  return chosen === undefined ? all : [all.at(chosen) ?? input];
}

async function withSeriesAndSets(
  inputs: readonly Input[],
  chosen: number | undefined,
  options: ExpandOptions,
): Promise<Input[]> {
  const given = new Map(inputs.map((input) => [keyOf(input.path), input]));
  const inSets = new Set<string>();
  const expanded: Input[] = [];
  const isWanted = (input: Input): boolean => isLive(input) && !inSets.has(keyOf(input.path));
  // A few at a time, since the first file of a set accounts for all the others.
  for (let from = 0; from < inputs.length; from += FILES_AT_ONCE) {
    options.signal?.throwIfAborted();
    const some = inputs.slice(from, from + FILES_AT_ONCE);
    // What is wrong with a file is told when its turn comes.
    const lists = await mapAtOnce(some, async (input) =>
      isWanted(input) ? listSeries(input.path).catch(() => undefined) : undefined,
    );
    some.forEach((input, at) => {
      const contents = lists[at];
      if (inSets.has(keyOf(input.path))) return;
      const members =
        contents && (chosen ?? 0) < contents.series.length
          ? membersOf(input, contents, chosen)
          : [];
      const isWholeStack = options.isOneOutput && chosen !== undefined;
      if (!contents || isWholeStack || members.length === 0) {
        for (const each of contents ? seriesOf(input, contents, chosen, options) : [input])
          expanded.push(each);
        return;
      }
      // Positions that have a file each are no reason to clean more than was asked for.
      const ownSet = members.find(({ path }) => keyOf(path) === keyOf(input.path))?.stack;
      const bringsOthers = !options.isOneOutput && ownSet?.files.length !== 1;
      for (const member of members) {
        const own = given.get(keyOf(member.path));
        const isLeftOut = own ? own !== input && !isLive(own) : !bringsOthers || member.passedOver;
        if (isLeftOut || inSets.has(keyOf(member.path))) continue;
        inSets.add(keyOf(member.path));
        expanded.push({ ...member, relative: own?.relative ?? member.relative });
      }
    });
  }
  // A file that came by itself before its set did is cleaned with the set.
  return expanded.filter(({ path, stack }) => stack || !inSets.has(keyOf(path)));
}

/** Cameras number their photographs too, so colour counts only where a name says `t` or `z`. */
async function looksLikeFrames(paths: readonly string[], isLabelled: boolean): Promise<boolean> {
  const layouts = [];
  for (const path of paths.slice(0, 2)) {
    const picture = await openPicture(path).catch(() => undefined);
    await picture?.close();
    layouts.push(picture?.layout);
  }
  const [first, second] = layouts;
  return (
    first?.planeCount === 1 &&
    JSON.stringify(first) === JSON.stringify(second) &&
    (isLabelled || first.colour === 'grey')
  );
}

async function withSequences(inputs: readonly Input[], recipe: Recipe): Promise<Input[]> {
  const isFree = (input: Input): boolean => isLive(input) && !input.stack && !input.series;
  const additions = new Map<string, Partial<Input>>();
  for (const sequence of findSequences(inputs.filter(isFree).map(({ path }) => path))) {
    const stack = stackOfSequence(sequence);
    const { files } = stack;
    if (recipe.settings.sequence) {
      for (const path of files) additions.set(path, { stack });
      continue;
    }
    const isLabelled = sequence.axes.includes('t') || sequence.axes.includes('z');
    const isHelpful =
      recipe.settings.across !== undefined &&
      recipe.settings.across !== 'none' &&
      recipe.settings.strength !== 0;
    if (!isHelpful || files.length < LEAST_HINTED || !(await looksLikeFrames(files, isLabelled)))
      continue;
    const hint: Remark = {
      text: `This and ${files.length - 1} other files look like the frames of one stack, but each was cleaned alone.`,
      advice: { purpose: 'To let them help each other', setting: 'sequence', value: true },
    };
    additions.set(files[0], { hint });
  }
  const alone = recipe.settings.sequence
    ? { hint: 'No other file is numbered like this one, so it is no part of a sequence.' }
    : {};
  return inputs.map((input) =>
    isFree(input) ? { ...input, ...(additions.get(input.path) ?? alone) } : input,
  );
}

/**
 * Turns files into the images that get a result each. A file of several series gives an input for
 * each. The files of an OME-TIFF set, or of a sequence, are given their `stack`.
 */
export async function expandInputs(
  inputs: readonly Input[],
  recipe: Recipe,
  options: ExpandOptions = {},
): Promise<Input[]> {
  return withSequences(await withSeriesAndSets(inputs, readingOf(recipe).series, options), recipe);
}
