// A file can be spelt in many ways: through links, in another letter case, or by way of "..".
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';

/** With every link followed, as far as the path exists. */
export async function realPath(path: string): Promise<string> {
  const real = await realpath(path).catch(() => undefined);
  if (real !== undefined || dirname(path) === path) return real ?? resolve(path);
  return join(await realPath(dirname(path)), basename(path));
}

async function inodeOf(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  if (!found) return undefined;
  // Some network disks number no files.
  return found.ino > 0 ? `${found.dev}:${found.ino}` : realPath(path);
}

/** Whether names in this folder, or in the nearest above it that exists, are taken in any case. */
async function ignoresCase(folder: string): Promise<boolean> {
  const [name, own] = [basename(folder), await inodeOf(folder)];
  const other = name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase();
  if (own && other !== name && (await inodeOf(join(dirname(folder), other))) === own) return true;
  if (!own && dirname(folder) !== folder) return ignoresCase(dirname(folder));
  return (!own || other === name) && ['win32', 'darwin'].includes(process.platform);
}

/** Gives one key to all the spellings of a file, even of one that is yet to be written. */
export class FileKeys {
  private readonly folders = new Map<string, Promise<[real: string, ignoresCase: boolean]>>();

  async of(path: string): Promise<string> {
    const inode = await inodeOf(path);
    if (inode) return inode;
    const [real, isFolded] = await this.folder(dirname(path));
    const whole = join(real, basename(path));
    return isFolded ? whole.normalize().toLowerCase() : whole;
  }

  private folder(path: string): Promise<[string, boolean]> {
    const known =
      this.folders.get(path) ??
      realPath(path).then(async (real): Promise<[string, boolean]> => [
        real,
        await ignoresCase(real),
      ]);
    this.folders.set(path, known);
    return known;
  }
}

/** It holds until the file is replaced. */
export function fileKey(path: string): Promise<string> {
  return new FileKeys().of(path);
}

export async function isSameFile(one: string, other: string): Promise<boolean> {
  return (await fileKey(one)) === (await fileKey(other));
}
