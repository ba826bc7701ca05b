import { rmSync, type Stats } from 'node:fs';
import {
  chmod,
  type FileHandle,
  link,
  lstat,
  open,
  realpath,
  rename,
  rm,
  stat,
} from 'node:fs/promises';
import { MAX_TRANSFER_BYTES } from './input-file.ts';
import { asPrivateAs, isReadOnly, type Privacy, shareAsSource, takeAfter } from './permissions.ts';
import { codeOf, explaining, FileProblem, systemError } from './problems.ts';
import { keepAlive, removeLeftovers, temporaryPath } from './temporary.ts';

export interface WriteOptions {
  /** Whether an existing file may be replaced. */
  readonly overwrite?: boolean;
  /** Whether it may be even if it is read-only, which it then stays. */
  readonly replaceReadOnly?: boolean;
  /** Whether other names of the replaced file are to keep its old content. */
  readonly breaksHardLinks?: boolean;
  /** Nobody may read the file who may not read this source. */
  readonly privacy?: Privacy;
  /** Stops the writing, at any time before `beforeNaming` has returned. */
  readonly signal?: AbortSignal;
  /** Awaited when the file is whole, just before it gets its name. It may refuse. */
  readonly beforeNaming?: () => Promise<void>;
}

const COPIED_BYTES = 2 ** 24;

const unfinished = new Set<string>();

process.on('exit', () => unfinished.forEach(removeTemporary));

/** Synchronous, because it also runs while the process exits. */
function removeTemporary(temporary: string): void {
  unfinished.delete(temporary);
  try {
    rmSync(temporary, { force: true });
  } catch {
    // The disk has gone or turned read-only, and the error that led here says so already.
  }
}

/** What is at `path` now, if anything. Throws unless we may replace it. */
async function replaceable(path: string, options: WriteOptions): Promise<Stats | undefined> {
  const entry = await lstat(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    return undefined;
  });
  if (!entry) return undefined;
  // A link that leads nowhere is replaced itself.
  const status = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
  if (status?.isDirectory()) throw systemError('EISDIR');
  if (status && !status.isFile()) throw new FileProblem('this is a pipe or a device, not a file.');
  if (!options.overwrite) throw systemError('EEXIST');
  if (status && !options.replaceReadOnly && (await isReadOnly(path, status))) {
    throw new FileProblem('the file is read-only. Make it writable, or choose another name.');
  }
  return status;
}

/** A file that gets its name only when it is whole and on the disk. A link is followed. */
export class AtomicFile {
  private readonly stopHeartbeat: () => void;

  private constructor(
    readonly path: string,
    private readonly names: { readonly target: string; readonly temporary: string },
    private readonly handle: FileHandle,
    private readonly options: WriteOptions,
  ) {
    unfinished.add(names.temporary);
    this.stopHeartbeat = keepAlive(names.temporary);
  }

  static async create(path: string, options: WriteOptions): Promise<AtomicFile> {
    const { privacy } = options;
    const old = await replaceable(path, options);
    const target = old ? await realpath(path) : path;
    await removeLeftovers(target);
    const temporary = temporaryPath(target);
    const handle = await open(temporary, 'wx+', old ? 0o600 : asPrivateAs(privacy, 0o666));
    const file = new AtomicFile(path, { target, temporary }, handle, options);
    if (privacy && !old) await shareAsSource(handle, privacy, privacy.mode & 0o666);
    return file;
  }

  async write(bytes: Uint8Array, offset: number): Promise<void> {
    this.options.signal?.throwIfAborted();
    await writeAll(this.handle, bytes, offset);
  }

  async commit(): Promise<void> {
    const { handle, names, options } = this;
    this.stopHeartbeat();
    await handle.sync();
    const old = await replaceable(names.target, options);
    const canTakeItsPlace = old ? await this.resemble(old) : true;
    options.signal?.throwIfAborted();
    await options.beforeNaming?.();
    if (!canTakeItsPlace) await this.copyOverTarget();
    else if (options.overwrite) await this.renameOverTarget(old);
    else await this.claimName();
    await this.discard();
  }

  /** Safe to call twice, or after `commit`. */
  async discard(): Promise<void> {
    this.stopHeartbeat();
    removeTemporary(this.names.temporary);
    await this.handle.close();
  }

  /** False if a new file cannot have the old one's owner, attributes and other names. */
  private async resemble(old: Stats): Promise<boolean> {
    const { handle, names, options } = this;
    const isAlike = await takeAfter(
      { handle, path: names.temporary },
      { status: old, path: names.target },
    );
    await handle.chmod(asPrivateAs(options.privacy, old.mode & 0o777, old.gid)).catch(() => {});
    if (options.breaksHardLinks || (await isReadOnly(names.target, old))) return true;
    return isAlike && old.nlink <= 1;
  }

  private async renameOverTarget(old?: Stats): Promise<void> {
    const { target, temporary } = this.names;
    // Windows renames nothing over a read-only file.
    if (old && process.platform === 'win32') await chmod(target, 0o666);
    await rename(temporary, target);
  }

  /** This cannot be done in one step, so meanwhile the whole result lies beside it, in plain view. */
  private async copyOverTarget(): Promise<void> {
    const { target, temporary } = this.names;
    const spare = temporary.replace(/\.(kindred-[^/\\]+)\.tmp$/, '$1.saved');
    const file = await open(target, 'r+');
    try {
      await rename(temporary, spare);
      await copyContent(this.handle, file).catch((cause: unknown) => {
        const problem = `it was left half written (${codeOf(cause)}). The whole result is ${spare}.`;
        throw new FileProblem(problem, { cause });
      });
      await file.chmod((await this.handle.stat()).mode & 0o777).catch(() => {});
      await rm(spare);
    } finally {
      await file.close();
    }
  }

  /** Unlike a rename, a link fails if the name was taken meanwhile. FAT and SMB have no links. */
  private async claimName(): Promise<void> {
    const { target, temporary } = this.names;
    try {
      await link(temporary, target);
    } catch {
      await replaceable(target, {});
      await rename(temporary, target);
    }
  }
}

async function writeAll(file: FileHandle, bytes: Uint8Array, offset: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    const length = Math.min(bytes.length - done, MAX_TRANSFER_BYTES);
    done += (await file.write(bytes, done, length, offset + done)).bytesWritten;
  }
}

async function copyContent(from: FileHandle, to: FileHandle): Promise<void> {
  const buffer = Buffer.allocUnsafe(COPIED_BYTES);
  let offset = 0;
  for (;;) {
    const { bytesRead } = await from.read(buffer, 0, buffer.length, offset);
    if (bytesRead === 0) break;
    await writeAll(to, buffer.subarray(0, bytesRead), offset);
    offset += bytesRead;
  }
  await to.truncate(offset);
  await to.sync();
}

export function writeFileAtomically(
  path: string,
  content: Uint8Array | string,
  options: WriteOptions = {},
): Promise<void> {
  return explaining(path, 'write', async () => {
    const file = await AtomicFile.create(path, options);
    try {
      await file.write(typeof content === 'string' ? Buffer.from(content) : content, 0);
      await file.commit();
    } finally {
      await file.discard();
    }
  });
}
