import { defaultOf, pathsIn, type SettingValues } from '../../core/settings/spec.ts';
import { realPath } from '../files/identity.ts';
import { digestOf, Snapshot } from '../files/version.ts';
import type { Recipe } from '../jobs/job.ts';
import { findJob } from '../jobs/registry.ts';
import type { Source } from '../sources/source.ts';
import type { Provenance } from './record.ts';

/** An image under a recipe, and every file that goes into its result, as it was when read. */
export class Ingredients {
  private constructor(
    readonly source: Source,
    readonly recipe: Recipe,
    /** The other inputs, and what the settings name. */
    private readonly further: readonly Snapshot[],
  ) {}

  static async gather(
    source: Source,
    recipe: Recipe,
    others: readonly Pick<Source, 'snapshots'>[] = [],
  ): Promise<Ingredients> {
    const paths = pathsIn(findJob(recipe.job).settings, recipe.settings);
    const named = await Promise.all(paths.map(([, path]) => Snapshot.take(path)));
    return new Ingredients(source, recipe, [
      ...others.flatMap(({ snapshots }) => snapshots),
      ...named,
    ]);
  }

  /** The path of one that is no longer as it was. */
  async firstChanged(): Promise<string | undefined> {
    if (await this.source.hasChanged()) return this.source.path;
    for (const snapshot of this.further) if (await snapshot.hasChanged()) return snapshot.path;
    return undefined;
  }

  /** Nothing, for an image that has no file. */
  async provenance(): Promise<Provenance | undefined> {
    const { path, picture, snapshots } = this.source;
    const sourceVersion = snapshots.at(-1)?.version;
    if (!sourceVersion) return undefined;
    const contents = this.further.map(({ version }) => version?.digest);
    const recipe = digestOf(JSON.stringify([essenceOf(this.recipe), contents]));
    return { source: await realPath(path), sourceVersion, series: picture.series.index, recipe };
  }
}

/**
 * The same however the recipe was put together. Defaults are left out, so that a setting that a
 * later release adds makes no result stale. Files count by their content, and not by their paths.
 */
function essenceOf({ job: id, settings, noise }: Recipe): unknown {
  const job = findJob(id);
  const files = pathsIn(job.settings, settings).map(([name]) => name);
  const stated = sorted(settings).flatMap(([name, value]) => {
    const plain = typeof value === 'object' ? sorted(value).join() : value;
    const isDefault =
      plain === '' || (name !== 'method' && plain === defaultOf(job.settings[name]));
    return isDefault ? [] : [[name, files.includes(name) || plain]];
  });
  return [job.id, stated, noise && JSON.stringify(noise, (_, part: unknown) => inOrder(part))];
}

function inOrder(part: unknown): unknown {
  const isRecord = typeof part === 'object' && part !== null && !Array.isArray(part);
  return isRecord ? Object.fromEntries(sorted(part as SettingValues)) : part;
}

function sorted<Value>(values: Readonly<Record<string, Value | undefined>>): [string, Value][] {
  return Object.entries(values)
    .filter((entry): entry is [string, Value] => entry[1] !== undefined)
    .sort(([one], [other]) => (one < other ? -1 : 1));
}
