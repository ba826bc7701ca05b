import { stat } from 'node:fs/promises';
import { type Layout, openPicture } from '../../formats/index.ts';
import { isSameFile } from '../files/identity.ts';
import { isSameVersion, versionOf } from '../files/version.ts';
import type { Ingredients } from './provenance.ts';
import { isIntact, isRemnant, type Provenance, readRecord, type ResultRecord } from './record.ts';

/** By this much an input may seem newer than its result, on disks that round their dates. */
const ROUNDING_MILLISECONDS = 1000;

/** What lies under a result's name. */
export interface Finding {
  /**
   * `stale` is Kindred's result of this input, from an older version or with other settings.
   * `damaged` is a remnant of one. `foreign` is all that cannot be shown to be either.
   */
  readonly state: 'missing' | 'current' | 'stale' | 'damaged' | 'foreign';
  /** A `current` result without one merely looks like the input's, and is no older. */
  readonly record?: ResultRecord;
  /** Whether Kindred wrote all that is in it, from whatever input, and it is nobody's only copy. */
  readonly isOurs: boolean;
  /** Why it is foreign, or what to know of a current one. It goes after the file's name. */
  readonly remark?: string;
}

export async function examine(output: string, ingredients: Ingredients): Promise<Finding> {
  if (!(await stat(output).catch(() => undefined))) return { state: 'missing', isOurs: false };
  const [record, now, wanted] = await Promise.all([
    readRecord(output),
    versionOf(output),
    ingredients.provenance(),
  ]);
  if (!now || !wanted) return foreign("what has the result's name cannot be read.");
  if (await isSameFile(output, ingredients.source.path)) {
    const isDone = record?.isInPlace && isIntact(now, record) && record.recipe === wanted.recipe;
    return isDone
      ? { state: 'current', record, isOurs: false }
      : foreign('this is the input itself.');
  }
  if (record?.isInPlace)
    return foreign("an image that was cleaned in its original's place has the result's name.");
  if (record && isIntact(now, record)) return compare(record, wanted);

  const looks = await lookAt(output, ingredients.source.layout);
  if (record && looks === 'unreadable' && (await isRemnant(output, now, record))) {
    return { state: 'damaged', record, isOurs: true };
  }
  if (looks === 'unreadable')
    return foreign("a file that Kindred cannot read has the result's name.");
  if (looks === 'different') return foreign("a different picture has the result's name.");
  if (record) {
    const changed = 'the result has been changed since Kindred wrote it';
    const { state } = compare(record, wanted);
    if (state !== 'current') return foreign(`${changed}, and is out of date.`);
    return { state, record, isOurs: false, remark: `${changed}, and is left as it is.` };
  }
  const isOlder = now.modified + ROUNDING_MILLISECONDS < wanted.sourceVersion.modified;
  if (isOlder)
    return foreign('it is older than its input, and there is no record that Kindred wrote it.');
  return { state: 'current', isOurs: false };
}

function foreign(remark: string): Finding {
  return { state: 'foreign', isOurs: false, remark };
}

/** An input that has been moved or copied is known by its content. */
function compare(record: ResultRecord, wanted: Provenance): Finding {
  const isSamePlace = record.source === wanted.source;
  const isUnchanged = isSamePlace
    ? isSameVersion(record.sourceVersion, wanted.sourceVersion)
    : record.sourceVersion.digest === wanted.sourceVersion.digest;
  if (record.series !== wanted.series || !(isSamePlace || isUnchanged)) {
    const other = isSamePlace ? `series ${record.series + 1}` : record.source;
    return { state: 'foreign', record, isOurs: true, remark: `this is the result of ${other}.` };
  }
  const state = isUnchanged && record.recipe === wanted.recipe ? 'current' : 'stale';
  return { state, record, isOurs: true };
}

async function lookAt(path: string, input: Layout): Promise<'alike' | 'different' | 'unreadable'> {
  const picture = await openPicture(path).catch(() => undefined);
  if (!picture) return 'unreadable';
  try {
    const { width, height, planeCount } = picture.layout;
    if (width !== input.width || height !== input.height || planeCount > input.planeCount) {
      return 'different';
    }
    const last = await picture.readPlane(planeCount - 1).catch(() => undefined);
    return last && planeCount === input.planeCount ? 'alike' : 'unreadable';
  } finally {
    await picture.close();
  }
}
