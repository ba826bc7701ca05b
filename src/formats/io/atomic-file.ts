import { createHash } from 'node:crypto';
import { type BigIntStats, fstatSync, lstatSync, unlinkSync } from 'node:fs';
import { type FileHandle, link, lstat, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { MAX_TRANSFER_BYTES } from './input-file.ts';
import { codeOf, explaining, FileProblem, systemError } from './problems.ts';

export interface WriteOptions {
  /** Whether an existing file may be replaced. */
  readonly overwrite?: boolean;
}

const unfinished = new Set<AtomicFile>();

process.on('exit', () => {
  for (const file of unfinished) file.removeTemporary();
});

/**
 * Hidden, short whatever the output's name, and the same for each attempt at one output, so that
 * the next attempt clears away what a killed process left.
 */
function temporaryPath(path: string): string {
  const digest = createHash('sha256').update(basename(path)).digest('hex');
  return join(dirname(path), `.kindred-${digest.slice(0, 16)}.tmp`);
}

/** Removes what a killed attempt at this output left, which may lie beside the whole result. */
export function removeLeftover(path: string): Promise<void> {
  return rm(temporaryPath(path), { force: true });
}

/** What is at `path` now, if anything. Throws unless we may replace it. */
async function replaceable(path: string, overwrite: boolean): Promise<BigIntStats | undefined> {
  const status = await lstat(path, { bigint: true }).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    return undefined;
  });
  if (!status) return undefined;
  if (status.isDirectory()) throw systemError('EISDIR');
  if (!status.isFile() && !status.isSymbolicLink()) {
    throw new FileProblem('this is a pipe or a device, not a file.');
  }
  if (!overwrite) throw systemError('EEXIST');
  return status;
}

/** A file that gets its name only when it is whole and on the disk. */
export class AtomicFile {
  private constructor(
    readonly path: string,
    private readonly handle: FileHandle,
    private readonly overwrite: boolean,
  ) {}

  static async create(path: string, { overwrite = false }: WriteOptions): Promise<AtomicFile> {
    const old = await replaceable(path, overwrite);
    await removeLeftover(path);
    const file = new AtomicFile(path, await open(temporaryPath(path), 'wx'), overwrite);
    unfinished.add(file);
    // A private file stays private. Some disks have no permissions to set.
    if (old?.isFile()) await file.handle.chmod(Number(old.mode) & 0o777).catch(() => {});
    return file;
  }

  async write(bytes: Uint8Array, offset: number): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const length = Math.min(bytes.length - done, MAX_TRANSFER_BYTES);
      done += (await this.handle.write(bytes, done, length, offset + done)).bytesWritten;
    }
  }

  async commit(): Promise<void> {
    await this.handle.sync();
    if (!this.ownsTemporary()) {
      throw new FileProblem('another job has begun to write the same file. Nothing was written.');
    }
    if (this.overwrite) await rename(temporaryPath(this.path), this.path);
    else await this.claimName();
    await this.discard();
  }

  /** Safe to call twice, or after `commit`. */
  async discard(): Promise<void> {
    if (!unfinished.delete(this)) return;
    this.removeTemporary();
    await this.handle.close();
  }

  /** Synchronous, because it also runs while the process exits. */
  removeTemporary(): void {
    try {
      if (this.ownsTemporary()) unlinkSync(temporaryPath(this.path));
    } catch {
      // The disk has gone or turned read-only, and the error that led here says so already.
    }
  }

  private ownsTemporary(): boolean {
    const named = lstatSync(temporaryPath(this.path), { bigint: true, throwIfNoEntry: false });
    return named?.ino === fstatSync(this.handle.fd, { bigint: true }).ino;
  }

  /** Unlike a rename, a link fails if the name was taken meanwhile. FAT and SMB have no links. */
  private async claimName(): Promise<void> {
    try {
      await link(temporaryPath(this.path), this.path);
    } catch {
      await replaceable(this.path, false);
      await rename(temporaryPath(this.path), this.path);
    }
  }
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
