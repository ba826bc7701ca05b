import { getSystemErrorMap } from 'node:util';
import type { Remark } from '../../core/advice.ts';
import { KindredError } from '../../core/errors.ts';
import { explainFileError } from '../../formats/index.ts';

/** A system error is put in plain words, without its code and its call. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno = 0 } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? error.message.split('\n')[0];
}

/** For `catch`: throws `PATH: PROBLEM (the system's reason).` */
export function blame(path: string, problem: string): (cause: unknown) => never {
  return (cause) => {
    throw new KindredError(`${path}: ${problem} (${messageOf(cause)}).`, { cause });
  };
}

/** One line that names the file, whatever went wrong with it. */
export function describeFailure(path: string, error: unknown): Remark {
  const explained = error instanceof KindredError ? error : explainFileError(error, path, 'read');
  if (explained instanceof KindredError) return explained.remark;
  return `${path}: something unexpected went wrong (${messageOf(error)}).`;
}
