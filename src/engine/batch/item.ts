import { dirname } from 'node:path';
import type { Remark } from '../../core/advice.ts';
import { KindredError } from '../../core/errors.ts';
import { removeLeftovers } from '../../formats/index.ts';
import { type Reading, readingOf } from '../document.ts';
import { blame } from '../files/failures.ts';
import { makeFolder } from '../files/folders.ts';
import type { Recipe } from '../jobs/job.ts';
import { examine, type Finding } from '../results/examine.ts';
import type { Ingredients } from '../results/provenance.ts';
import type { Rendering } from '../results/rendering.ts';
import type { SaveChoices, SaveOptions } from '../results/saving.ts';
import type { Findings } from '../tiling/plan.ts';
import type { Watching } from '../tiling/progress.ts';
import type { Turn } from '../workers/waiting.ts';
import type { Planned } from './outputs.ts';

export interface BatchItem
  extends
    SaveChoices,
    Pick<
      Planned,
      'problem' | 'passedOver' | 'isOptional' | 'series' | 'stack' | 'setNames' | 'hint'
    >,
    Partial<Pick<Planned, 'isInPlace'>>,
    Pick<SaveOptions, 'shard'> {
  readonly input: string;
  /** The rest of the inputs, for a job that combines them. */
  readonly others?: readonly string[];
  /** Its folder is made if need be. */
  readonly output: string;
  readonly recipe: Recipe;
  /**
   * What to do if the output exists. By default, fail. `skip` makes this input's result again if it
   * is stale or damaged. `replace-ours` replaces whatever Kindred can show that it wrote.
   */
  readonly ifExists?: 'fail' | 'skip' | 'replace-ours' | 'overwrite';
  /** Whether a result that its record shows to be current is left, whatever `ifExists` says. */
  readonly skipsCurrent?: boolean;
}

export interface FileReport extends Partial<Findings> {
  readonly input: string;
  /** Absent if the input was passed over. */
  readonly output?: string;
  readonly job: string;
  /** Of a file that has several: which, counted from 1. */
  readonly series?: number;
  /** `skipped` is already done, or else passed over. `partial` is a shard's share of a result. */
  readonly status: 'done' | 'partial' | 'skipped' | 'failed' | 'cancelled';
  /** The input's, as in EXIF. Advice on rows and columns means the stored ones. */
  readonly orientation?: number;
  /** Set if it was not tried. Its warning says why. */
  readonly passedOver?: true;
  /** Why it failed. It begins with the name of the file at fault. */
  readonly error?: Remark;
  readonly warnings: readonly Remark[];
  readonly seconds: number;
}

export type Outcome = Pick<FileReport, 'status'> & Partial<FileReport>;

export function readingFor({ recipe, series }: Pick<BatchItem, 'recipe' | 'series'>): Reading {
  return { ...readingOf(recipe), ...(series && { series: series.index }) };
}

export function passedOver(reason: Remark): Outcome {
  return {
    status: 'skipped',
    passedOver: true,
    output: undefined,
    settings: undefined,
    warnings: [reason],
  };
}

/** Makes one result, as far as what lies under its name allows. */
export async function deliver(
  item: BatchItem,
  {
    ingredients,
    render,
  }: { ingredients: Ingredients; render: () => Promise<Pick<Rendering, 'save'>> },
  turn: Turn & Watching,
): Promise<Outcome> {
  const { output, ifExists = 'fail', keepDate, copySidecar, replaceReadOnly } = item;
  const minds = skipsCurrent(item) || ifExists === 'skip' || ifExists === 'replace-ours';
  const found = minds ? await examine(output, ingredients) : undefined;
  if (found && isDone(item, found)) return alreadyDone(item, found);
  const overwrite = ifExists === 'overwrite' || (found !== undefined && mayReplace(item, found));

  const rendering = await render();
  await makeFolder(dirname(output)).catch(blame(output, 'its folder cannot be made'));
  try {
    const choices = { overwrite, keepDate, copySidecar, replaceReadOnly, shard: item.shard };
    const { isPartial, ...findings } = await rendering.save(output, { ...turn, ...choices });
    return { status: isPartial ? 'partial' : 'done', ...findings };
  } catch (error) {
    if (found?.state !== 'missing' || turn.signal?.aborted) throw error;
    // Another job may have made it meanwhile.
    const now = await examine(output, ingredients);
    if (isDone(item, now)) return alreadyDone(item, now);
    throw error;
  }
}

/** Another shard may have finished a shared result, and another file of a set may have brought this one. */
function skipsCurrent({ skipsCurrent, shard, setNames, ifExists = 'fail' }: BatchItem): boolean {
  return (
    skipsCurrent === true || shard !== undefined || (setNames !== undefined && ifExists === 'fail')
  );
}

function isDone(item: BatchItem, { state, record }: Finding): boolean {
  return (
    state === 'current' &&
    (item.ifExists === 'skip' || (skipsCurrent(item) && record !== undefined))
  );
}

/** Throws, where a plain "it exists" would not say enough. */
function mayReplace({ output, ifExists }: BatchItem, found: Finding): boolean {
  if (found.state === 'missing' || (ifExists !== 'skip' && ifExists !== 'replace-ours'))
    return false;
  if (found.isOurs && (ifExists === 'replace-ours' || found.state !== 'foreign')) return true;
  const cause = found.remark ?? 'there is no record that Kindred wrote this file.';
  throw new KindredError(`${output}: ${cause} Move it away, or choose another output.`);
}

/** Settings are claimed only where a record bears them out. */
async function alreadyDone(
  { output, recipe }: BatchItem,
  { record, remark }: Finding,
): Promise<Outcome> {
  // A kill can fall between naming a result and removing its temporary name.
  await removeLeftovers(output);
  const settings = record && {
    ...recipe.settings,
    ...(record.method && { method: record.method }),
  };
  return { status: 'skipped', settings, warnings: remark ? [`${output}: ${remark}`] : [] };
}
