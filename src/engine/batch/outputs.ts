import { dirname, join, resolve } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import { splitName } from '../../formats/index.ts';
import { CLEANED_SUFFIX } from '../files/names.ts';
import type { Input } from '../files/search.ts';

/** An input, and where its result goes. */
export interface Planned extends Input {
  readonly input: string;
  readonly output: string;
}

/** `NAME-denoised.EXT`, beside the input. */
export function defaultOutput(path: string, suffix = CLEANED_SUFFIX): string {
  return rename(path, suffix);
}

/** LSM is the one format that we read and do not write. */
function rename(path: string, suffix: string): string {
  const { stem, extension } = splitName(path);
  return join(dirname(path), stem + suffix + extension.replace(/^\.lsm$/i, '.tif'));
}

/**
 * Names each result, beside its input or at its relative path in `folder`. Inputs that are the
 * results of other inputs are left out. Throws if two would share a name.
 */
export function planOutputs(
  inputs: readonly Input[],
  { folder, suffix }: { readonly folder?: string; readonly suffix?: string } = {},
): Planned[] {
  const planned = inputs.map((found) => ({
    ...found,
    input: found.path,
    output: folder ? rename(join(folder, found.relative), '') : defaultOutput(found.path, suffix),
  }));
  const results = new Set(
    planned
      .flatMap(({ input, output }) => (isSamePath(input, output) ? [] : [output]))
      .concat(planned.map(({ input }) => defaultOutput(input, suffix)))
      .map(identity),
  );
  const originals = planned.filter(({ input }) => !results.has(identity(input)));
  refuseClashes(originals.filter(({ problem }) => problem === undefined));
  return originals;
}

function refuseClashes(planned: readonly Planned[]): void {
  const claims = new Map<string, string>();
  for (const { input, output } of planned) {
    const rival = claims.get(identity(output));
    if (rival !== undefined) {
      const advice = 'Rename one, or give the folder that holds both. Nothing was written.';
      throw new KindredError(`${rival} and ${input} would both be saved as ${output}. ${advice}`);
    }
    claims.set(identity(output), input);
  }
}

export function isSamePath(one: string, other: string): boolean {
  return identity(one) === identity(other);
}

/** The usual disks of Windows and macOS take names that differ only in case for one name. */
function identity(path: string): string {
  const isExact = process.platform !== 'win32' && process.platform !== 'darwin';
  return isExact ? resolve(path) : resolve(path).normalize().toLowerCase();
}
