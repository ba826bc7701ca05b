import { constants, type FileHandle, open } from 'node:fs/promises';
import { basename } from 'node:path';
import { plainBytes } from './memory.ts';
import { codeOf, cutShort, FileProblem, systemError } from './problems.ts';

export interface ByteSource {
  readonly size: number;
  /** The caller must leave the bytes as they are. A range past the end is an error. */
  read(offset: number, length: number): Promise<Buffer>;
}

/** A directory and its values usually lie together, so one read serves them all. */
const WINDOW_BYTES = 8192;

/** Node takes less than 2 GiB in one call. */
export const MAX_TRANSFER_BYTES = 2 ** 30;

const MAX_RECORD_BYTES = 2 ** 32 - 1;

function checkRange({ size }: ByteSource, offset: number, length: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= size)) throw cutShort();
}

export function memorySource(bytes: Buffer): ByteSource {
  return {
    size: bytes.length,
    read(offset, length) {
      checkRange(this, offset, length);
      return Promise.resolve(bytes.subarray(offset, offset + length));
    },
  };
}

export class InputFile implements ByteSource {
  private window: { offset: number; bytes: Buffer } = { offset: 0, bytes: Buffer.alloc(0) };

  private constructor(
    readonly path: string,
    readonly size: number,
    private readonly handle: FileHandle,
  ) {}

  static async open(path: string): Promise<InputFile> {
    // Without the second flag, a named pipe would keep us waiting for ever.
    const handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      const status = await handle.stat();
      if (status.isDirectory()) throw systemError('EISDIR');
      if (!status.isFile()) throw new FileProblem('this is a pipe or a device, not a file.');
      if (status.size === 0) throw new FileProblem('the file is empty.');
      return new InputFile(path, status.size, handle);
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  async read(offset: number, length: number): Promise<Buffer> {
    checkRange(this, offset, length);
    if (length > MAX_RECORD_BYTES) throw new FileProblem('it has a single part of over 4 GB.');
    const start = offset - this.window.offset;
    if (start >= 0 && start + length <= this.window.bytes.length) {
      return this.window.bytes.subarray(start, start + length);
    }
    const ahead = Math.min(WINDOW_BYTES, this.size - offset);
    const bytes =
      length > MAX_TRANSFER_BYTES
        ? plainBytes(length)
        : Buffer.allocUnsafe(Math.max(length, ahead));
    await this.readInto(bytes, offset);
    if (length <= WINDOW_BYTES) this.window = { offset, bytes };
    return bytes.subarray(0, length);
  }

  async readInto(target: Uint8Array, offset: number): Promise<void> {
    checkRange(this, offset, target.length);
    for (let done = 0; done < target.length;) {
      const length = Math.min(target.length - done, MAX_TRANSFER_BYTES);
      const { bytesRead } = await this.handle.read(target, done, length, offset + done);
      if (bytesRead === 0) throw cutShort();
      done += bytesRead;
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

/** Opens a file for one piece of work. */
export async function usingFile<T>(
  path: string,
  work: (file: InputFile) => Promise<T>,
): Promise<T> {
  const file = await InputFile.open(path);
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}

export function isMissing(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
}

/** All of a file of metadata that may lie beside an image. */
export async function readIfPresent(path: string, limit = 2 ** 28): Promise<Buffer | undefined> {
  return usingFile(path, (file) => {
    if (file.size <= limit) return file.read(0, file.size);
    throw new FileProblem(
      `${basename(path)} is larger than ${limit / 2 ** 20} MB, which is the limit.`,
    );
  }).catch((error: unknown) => {
    if (isMissing(error)) return undefined;
    throw error;
  });
}
