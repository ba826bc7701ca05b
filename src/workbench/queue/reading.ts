// How the rows are read: which files make one stack, and what its pages are.
import { KindredError } from '../../core/errors.ts';
import type { Document, Input, Recipe as JobRecipe } from '../../engine/index.ts';
import { readIntactRecord } from '../../engine/results/record.ts';
import { findSequences, stackOfSequence } from '../../formats/index.ts';
import type { Item, Recipe } from '../../protocol/index.ts';
import type { Parts } from './parts.ts';
import { isLive, type Entry } from './state.ts';

export async function openDocument(
  { engine, prompts }: Parts,
  { item, input }: Entry,
): Promise<Document> {
  if (input.problem) throw new KindredError(input.problem);
  if (!item.isCopy)
    for (const path of input.stack?.files ?? [input.path]) await prompts.admit(path);
  const { axes } = item.recipe.settings;
  const stack = await input.stack?.open();
  return stack
    ? engine.open(stack.picture, { axes })
    : engine.open(input.path, { series: input.series?.index, axes });
}

/** Whether the file was cleaned in its original's place, and has not been changed since. */
export async function holdsOwnResult(path: string): Promise<boolean> {
  return (await readIntactRecord(path))?.isInPlace ?? false;
}

/** A drawn region takes its size and its brightness from the image, which must then be opened. */
export function recipeFor(
  { pictures, repairs }: Parts,
  { id, recipe }: Pick<Item, 'id' | 'recipe'>,
  signal?: AbortSignal,
): Promise<JobRecipe> {
  if (!recipe.region) return repairs.forEngine(recipe);
  return pictures.useInPassing(id, (picture) => picture.results.forEngine(recipe), signal);
}

/** Gives rows a recipe, and reads again those that it would read in another way. */
export function adjustRows(parts: Parts, ids: readonly number[], recipe: Recipe): void {
  const { state, pictures } = parts;
  const before = ids.flatMap((id) => state.peek(id) ?? []);
  state.adjust(ids, recipe);
  const differ = (name: 'axes' | 'sequence'): Entry[] =>
    before.filter(({ item }) => item.recipe.settings[name] !== recipe.settings[name]);
  const [relabelled, regrouped] = [differ('axes'), differ('sequence')];
  for (const { item, inputs } of relabelled) state.replaceInputs(item.id, inputs);
  if (recipe.settings.sequence) joinSequences(parts, regrouped);
  else splitSequences(parts, regrouped);
  const changed = [...relabelled, ...regrouped].map(({ item }) => item.id);
  pictures.forget(changed);
  if (changed.length > 0) state.announce();
}

/** Each sequence that one of these rows belongs to becomes one row. */
function joinSequences({ state, pictures }: Parts, rows: readonly Entry[]): void {
  if (rows.length === 0) return;
  const asked = new Set(rows.map(({ item }) => item.id));
  const { current } = state.shared;
  const free = new Map(
    state.entries
      .filter(({ input }) => isLive(input) && !input.stack && !input.series)
      .map((entry) => [entry.input.path, entry]),
  );
  for (const sequence of findSequences([...free.keys()])) {
    const stack = stackOfSequence(sequence);
    const members = stack.files.flatMap((path) => free.get(path) ?? []);
    const ids = members.map(({ item }) => item.id);
    const kept =
      ids.find((id) => id === current && asked.has(id)) ?? ids.find((id) => asked.has(id));
    if (kept === undefined) continue;
    state.replaceInputs(
      kept,
      members.map(({ input }) => ({ ...input, stack, hint: undefined })),
    );
    state.remove(ids.filter((id) => id !== kept));
    pictures.forget(ids);
  }
}

/** The files of an OME-TIFF set say for themselves that they are one stack, and stay so. */
function splitSequences({ state }: Parts, rows: readonly Entry[]): void {
  for (const { item, input, inputs } of rows) {
    if (!input.stack || input.setFiles) continue;
    const [first, ...rest] = inputs.map((member): Input => ({ ...member, stack: undefined }));
    state.replaceInputs(item.id, [first], rest);
  }
}
