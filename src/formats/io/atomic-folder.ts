import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { lstat, mkdir, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { WriteOptions } from './atomic-file.ts';
import { asPrivateAs, isReadOnly } from './permissions.ts';
import { codeOf, FileProblem, systemError } from './problems.ts';
import { keepAlive, removeLeftovers, temporaryPath } from './temporary.ts';

/** A task that has begun to finish a shared folder counts as dead after this long in silence. */
const SILENCE_MILLISECONDS = 120_000;

export interface FolderOptions extends WriteOptions {
  /** Processes that give the same key write one folder together, and keep what they have done. */
  readonly shareKey?: string;
  /** Only a folder of the result's own format is ever replaced. */
  readonly isOfFormat: (folder: string) => Promise<boolean>;
}

const unfinished = new Set<string>();

process.on('exit', () => unfinished.forEach(remove));

function remove(path: string): void {
  unfinished.delete(path);
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // The next job in this folder clears it away.
  }
}

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

/** Whether something has the name already. Throws unless we may replace it. */
async function replaceable(path: string, options: FolderOptions): Promise<boolean> {
  if (!(await lstat(path).catch(() => undefined))) return false;
  const status = await stat(path);
  if (!status.isDirectory())
    throw new FileProblem(
      'this is a file, and the result is a folder. Move it away, or choose another name.',
    );
  if ((await readdir(path)).length === 0) return true;
  if (!(await options.isOfFormat(path)))
    throw new FileProblem(
      'this folder holds other things than an image, so it is not replaced. Choose another name.',
    );
  if (!options.overwrite) throw systemError('EEXIST');
  if (!options.replaceReadOnly && (await isReadOnly(path, status)))
    throw new FileProblem('the folder is read-only. Make it writable, or choose another name.');
  return true;
}

/** A folder that gets its name only when it is whole. Nothing is made until `prepare`. */
export class AtomicFolder {
  /** Where the result is put together. */
  readonly content: string;
  /** For files that are no part of it. */
  readonly scratch: string;
  private readonly workshop: string;
  private readonly sharedPrefix: string;
  private preparing?: Promise<void>;
  private held?: { readonly path: string; readonly stopHeartbeat: () => void };

  private constructor(
    readonly path: string,
    private readonly target: string,
    private readonly options: FolderOptions,
  ) {
    const { shareKey } = options;
    this.sharedPrefix = `.kindred-parts-${digestOf(basename(target))}-`;
    this.workshop = shareKey
      ? join(dirname(target), this.sharedPrefix + digestOf(shareKey))
      : temporaryPath(target);
    this.content = join(this.workshop, 'result');
    this.scratch = join(this.workshop, 'scratch');
  }

  static async create(path: string, options: FolderOptions): Promise<AtomicFolder> {
    const target = (await replaceable(resolve(path), options))
      ? await realpath(path)
      : resolve(path);
    await stat(dirname(target));
    await removeLeftovers(target);
    return new AtomicFolder(path, target, options);
  }

  prepare(): Promise<void> {
    const make = async (): Promise<void> => {
      const { privacy, shareKey } = this.options;
      await mkdir(this.content, { recursive: true, mode: asPrivateAs(privacy, 0o777) });
      if (shareKey) await mkdir(join(this.workshop, 'done'), { recursive: true });
      else this.hold(this.workshop);
    };
    return (this.preparing ??= make());
  }

  /** Of a shared folder: the parts that any process has written. */
  async finishedParts(): Promise<Set<string>> {
    return new Set(await readdir(join(this.workshop, 'done')).catch(() => []));
  }

  markFinished(part: string): Promise<void> {
    return writeFile(join(this.workshop, 'done', part), '');
  }

  /** Of a shared folder: whether this process is the one that is to finish it. */
  async claim(): Promise<boolean> {
    const path = join(this.workshop, 'claim');
    const earlier = await stat(path).catch(() => undefined);
    if (earlier && Date.now() - earlier.mtimeMs > SILENCE_MILLISECONDS)
      await rm(path, { force: true });
    try {
      await writeFile(path, '', { flag: 'wx' });
    } catch (error) {
      if (codeOf(error) === 'EEXIST' || codeOf(error) === 'ENOENT') return false;
      throw error;
    }
    this.hold(path);
    this.preparing ??= Promise.resolve();
    return true;
  }

  async commit(): Promise<void> {
    const { target, options } = this;
    const isTaken = await replaceable(target, options);
    options.signal?.throwIfAborted();
    await options.beforeNaming?.();
    // No system swaps two folders in one step. Meanwhile the old one lies beside it, in plain view.
    const old = temporaryPath(target).replace(/\.(kindred-[^/\\]+)\.tmp$/, '$1.replaced');
    if (isTaken) await rename(target, old);
    await rename(this.content, target).catch(async (error: unknown) => {
      if (isTaken) await rename(old, target);
      throw error;
    });
    const names = await readdir(dirname(target)).catch(() => []);
    const outdated = names
      .filter((name) => name.startsWith(this.sharedPrefix))
      .map((name) => join(dirname(target), name));
    for (const path of [old, this.workshop, ...outdated])
      await rm(path, { recursive: true, force: true }).catch(() => {});
    await this.discard();
  }

  /** Safe to call twice, or after `commit`. What is shared stays, for the next attempt. */
  async discard(): Promise<void> {
    await this.preparing?.catch(() => {});
    if (!this.held) return;
    this.held.stopHeartbeat();
    remove(this.held.path);
  }

  private hold(path: string): void {
    unfinished.add(path);
    this.held = { path, stopHeartbeat: keepAlive(path) };
  }
}
