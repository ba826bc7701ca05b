import { stat, utimes } from 'node:fs/promises';
import type { Remark } from '../../core/advice.ts';
import { KindredError } from '../../core/errors.ts';
import {
  createWriter,
  type Picture,
  type PictureWriter,
  type WriteOptions,
} from '../../formats/index.ts';
import { isSameFile, realPath } from '../files/identity.ts';
import type { Findings } from '../tiling/plan.ts';
import type { Watching } from '../tiling/progress.ts';
import { abortable } from '../workers/waiting.ts';
import type { Shard } from './in-parts.ts';
import type { Ingredients } from './provenance.ts';
import { writeRecord } from './record.ts';
import { copySidecars } from './sidecar.ts';

/** How a result is put on the disk. None of it changes a sample. */
export interface SaveChoices {
  /** Whether a read-only file may be replaced too. It stays read-only. */
  readonly replaceReadOnly?: boolean;
  /** Gives the result the date of its source. */
  readonly keepDate?: boolean;
  /** Copies the source's XMP sidecar, if it has one. */
  readonly copySidecar?: boolean;
}

export interface SaveOptions extends SaveChoices, Watching {
  readonly overwrite?: boolean;
  /** Of a result that is a folder: this task's share of it. The task that ends last finishes it. */
  readonly shard?: Shard;
  /** Of a file of a set: the name of each file's result, by the file's name. */
  readonly setNames?: ReadonlyMap<string, string>;
}

export interface Saved extends Findings {
  /** Set if only a shard's share was written, so that the result has no name yet. */
  readonly isPartial?: boolean;
}

/** An input, or a file that the recipe names, is no longer as it was when it was read. */
export class SourceChangedError extends KindredError {
  constructor(readonly path: string) {
    super(`${path}: it has been changed since it was read. Nothing was written. Try again.`);
  }
}

export interface Making {
  readonly ingredients: Ingredients;
  /** The source, in the result's layout. */
  readonly picture: Picture;
  /** Writes every plane. */
  readonly fill: (writer: PictureWriter) => Promise<Saved>;
}

/** Writes a result, unless what it is made from changes first, and records where it came from. */
export async function saveResult(
  making: Making,
  path: string,
  options: SaveOptions,
): Promise<Saved> {
  const { ingredients } = making;
  const { source } = ingredients;
  const provenance = await ingredients.provenance();
  const original = provenance && (await stat(source.path).catch(() => undefined));
  const shareKey =
    options.shard &&
    JSON.stringify([provenance?.sourceVersion.digest, provenance?.series, provenance?.recipe]);
  const findings = await write(making, path, { ...options, shareKey, privacy: original });
  if (findings.isPartial) return findings;

  // The result is there now, so nothing that follows may call it a failure.
  const warnings: Remark[] = [...findings.warnings];
  if (options.keepDate && original) {
    await utimes(path, original.atimeMs / 1000, original.mtimeMs / 1000).catch(() =>
      warnings.push("The source's date could not be kept."),
    );
  }
  if (options.copySidecar && original) warnings.push(...(await copySidecars(source.path, path)));
  if (provenance) {
    const { method } = findings.settings;
    await writeRecord(path, { ...provenance, ...(typeof method === 'string' && { method }) }).catch(
      () => warnings.push('No record could be kept of what the result was made from.'),
    );
  }
  return { ...findings, warnings };
}

async function write(
  { ingredients, picture, fill }: Making,
  path: string,
  options: SaveOptions & Pick<WriteOptions, 'privacy'> & { shareKey?: string },
): Promise<Saved> {
  const { source } = ingredients;
  const { signal } = options;
  const refuseChanged = async (): Promise<void> => {
    const changed = await ingredients.firstChanged();
    if (changed !== undefined) throw new SourceChangedError(changed);
  };
  signal?.throwIfAborted();
  await refuseChanged();

  const isOwnFile = source.snapshots.length > 0 && (await isSameFile(path, source.path));
  const isInPlace = isOwnFile && (await realPath(path)) === (await realPath(source.path));
  if (isInPlace && (source.picture.series.count > 1 || source.picture.planesOf)) {
    throw new KindredError(
      `${path}: one series cannot take the place of a file that has others, or is part of a set. Choose another name.`,
    );
  }
  let isPastStopping = false;
  const { quality } = ingredients.recipe.settings;
  const writer = await createWriter(picture, path, {
    ...options,
    quality: typeof quality === 'number' ? quality : undefined,
    // A result that goes to another name of its source, as `cp -l` makes, is not to change it.
    breaksHardLinks: isOwnFile && !isInPlace,
    async beforeNaming() {
      await refuseChanged();
      signal?.throwIfAborted();
      isPastStopping = true;
      // Windows replaces no file that is open.
      if (isOwnFile) await source.close();
    },
  });
  const writing = fill(writer).then(async (findings) => {
    if (!findings.isPartial) await writer.commit();
    return { ...findings, warnings: [...findings.warnings, ...writer.warnings] };
  });
  try {
    // A codec cannot be stopped, but need not be waited for.
    return await abortable(writing, signal);
  } catch (error) {
    if (isPastStopping) return await writing;
    // A file that is being rewritten looks damaged.
    if (!signal?.aborted) await refuseChanged();
    throw error;
  } finally {
    await writer.discard();
  }
}
