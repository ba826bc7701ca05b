import { KindredError } from '../../core/errors.ts';

/** What is wrong with a file, said by code that does not know the file's name. */
export class FileProblem extends Error {}

export class LackOfMemory extends FileProblem {
  constructor() {
    super(
      'there is not enough memory for it. Close other programs, or write a TIFF, which needs the least.',
    );
  }
}

/** In the words of V8, WebAssembly, libvips, GLib and the codecs, none of which has a code for it. */
export function isLackOfMemory(error: unknown): boolean {
  const words =
    /allocation (failed|error)|(out of|insufficient|not enough) memory|(failed|unable) to allocate|(cannot|could not) (allocate|enlarge)|bad_alloc|bufferpool\(\) failed|\bOOM\b/i;
  return words.test(error instanceof Error ? error.message : String(error));
}

export function damaged(detail: string): FileProblem {
  return new FileProblem(`the file is damaged: ${detail}.`);
}

export function cutShort(place = 'too soon'): FileProblem {
  return new FileProblem(`the file ends ${place}. It may still be copying.`);
}

export function unsupported(what: string, remedy = 'as an ordinary TIFF'): FileProblem {
  return new FileProblem(`Kindred cannot read ${what}. Export it ${remedy}.`);
}

export function animated(): FileProblem {
  return new FileProblem('this is an animation. Export its frames, or a TIFF stack of them.');
}

export const STALE_CREDENTIALS =
  'The Content Credentials were not kept: their signature covers the old samples.';

export const EXPANDED_PALETTE =
  'The palette was replaced by full colour, which a cleaned picture needs.';

type Activity = 'read' | 'write';

const SYSTEM_CAUSES: Record<string, string | Record<Activity, string>> = {
  ENOENT: { read: 'there is no such file.', write: 'its folder does not exist.' },
  ENOTDIR: 'a part of this path is a file, not a folder.',
  EISDIR: 'this is a folder, not a file.',
  EEXIST: 'the file already exists.',
  EACCES: { read: 'you may not read this file.', write: 'you may not write to this folder.' },
  EPERM: 'the system denied permission. Another program may have the file open.',
  EBUSY: 'another program has the file open.',
  EROFS: 'the disk is read-only.',
  ENOSPC: 'the disk is full. Nothing was written.',
  EDQUOT: 'your share of the disk is full. Nothing was written.',
  EFBIG: 'the file is too large for this disk. Nothing was written.',
  ENAMETOOLONG: 'the name is too long.',
  EIO: 'the disk reported a fault.',
};

/** An error like the file system's own, so that it is explained in the same words. */
export function systemError(code: string): Error {
  return Object.assign(new Error(code), { code, syscall: 'open' });
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Parsers leave it to Buffer to check that a field lies within its record. */
function isDamage(error: unknown): boolean {
  const code = codeOf(error);
  return (
    (error instanceof FileProblem && !(error instanceof LackOfMemory)) ||
    code === 'ERR_OUT_OF_RANGE' ||
    code === 'ERR_BUFFER_OUT_OF_BOUNDS'
  );
}

function causeOf(error: unknown, activity: Activity): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error instanceof FileProblem) return error.message;
  if (isDamage(error)) return damaged('one of its records is incomplete').message;
  if (isLackOfMemory(error)) return new LackOfMemory().message;
  if (!('syscall' in error)) return undefined;
  const code = codeOf(error) ?? error.message;
  const cause = SYSTEM_CAUSES[code] ?? `the system could not ${activity} it (${code}).`;
  return typeof cause === 'string' ? cause : cause[activity];
}

/** One line that names the file and the cause. Faults of our own code come back as they are. */
export function explainFileError(error: unknown, path: string, activity: Activity): unknown {
  const cause = causeOf(error, activity);
  if (!cause) return error;
  const text = `${path}: ${cause}`;
  const advice = { purpose: 'To replace it', setting: 'overwrite', value: true };
  return new KindredError(codeOf(error) === 'EEXIST' ? { text, advice } : text, { cause: error });
}

export async function explaining<T>(
  path: string,
  activity: Activity,
  work: () => T | Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explainFileError(error, path, activity);
  }
}

/** For metadata, whose damage is no reason to refuse the picture. */
export async function unlessDamaged<T>(read: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}
