import { lstat, mkdir, readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { KindredError } from '../core/errors.ts';
import type { Served } from '../workbench/index.ts';
import type { Entry, Listing } from '../protocol/index.ts';

const byName = new Intl.Collator(undefined, { numeric: true });

/** The files and folders named on the command line. Nothing else can be read, listed or written. */
export class ServedPaths implements Served {
  readonly roots: readonly Entry[];

  static async of(paths: readonly string[]): Promise<ServedPaths> {
    const roots = paths.map(async (given) => {
      const path = await realpath(given).catch(() => {
        throw new KindredError(`${given}: there is no such file or folder.`);
      });
      return { name: basename(path) || path, path, isFolder: (await stat(path)).isDirectory() };
    });
    return new ServedPaths(await Promise.all(roots));
  }

  private constructor(roots: readonly Entry[]) {
    this.roots = roots;
  }

  async admit(path: string): Promise<string> {
    const real = await resolveLinks(resolve(path));
    if (real !== undefined && this.holds(real)) return real;
    throw new KindredError(`${path}: this is outside the paths that Kindred was asked to serve.`);
  }

  async list(asked?: string): Promise<Listing> {
    const tops = this.roots.filter(({ path }) => this.parentOf(path) === undefined);
    const isOneFolder = tops.length === 1 && tops[0].isFolder;
    if (asked === undefined && !isOneFolder) return { entries: tops, isTop: true };
    const folder = await this.admit(asked ?? tops[0].path);
    const names = await readdir(folder).catch(() => {
      throw new KindredError(`${folder}: the folder cannot be read.`);
    });
    const visible = names.filter((name) => !name.startsWith('.')).sort(byName.compare);
    const entries = (await Promise.all(visible.map((name) => this.entry(folder, name)))).flat();
    const parent = this.parentOf(folder);
    return {
      folder,
      parent,
      isTop: isOneFolder && parent === undefined,
      entries: entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder)),
    };
  }

  async makeFolder(path: string): Promise<void> {
    await mkdir(await this.admit(path)).catch(({ code }: NodeJS.ErrnoException) => {
      const why = code === 'EEXIST' ? 'that name is taken' : `it cannot be made here (${code})`;
      throw new KindredError(`${basename(path)}: ${why}. Choose another name or place.`);
    });
  }

  /** None for a link that leads outside, or nowhere. */
  private async entry(folder: string, name: string): Promise<Entry[]> {
    try {
      const path = await this.admit(join(folder, name));
      return [{ name, path: join(folder, name), isFolder: (await stat(path)).isDirectory() }];
    } catch {
      return [];
    }
  }

  /** None if the folder above is not served. */
  private parentOf(path: string): string | undefined {
    const above = dirname(path);
    return above !== path && this.holds(above) ? above : undefined;
  }

  private holds(path: string): boolean {
    return this.roots.some((root) => {
      const way = relative(root.path, path);
      return way === '' || (root.isFolder && way.split(sep)[0] !== '..' && !isAbsolute(way));
    });
  }
}

/** Where a path leads, though its end may not exist yet. Nothing for a link to nowhere. */
async function resolveLinks(path: string): Promise<string | undefined> {
  try {
    return await realpath(path);
  } catch {
    const isThere = await lstat(path).then(Boolean, () => false);
    if (isThere || dirname(path) === path) return undefined;
    const folder = await resolveLinks(dirname(path));
    return folder && join(folder, basename(path));
  }
}
