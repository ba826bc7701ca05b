import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { isPictureName } from '../../formats/index.ts';
import { messageOf } from './failures.ts';

export interface Input {
  readonly path: string;
  /** Its path within the folder that it was found in, or else its name. */
  readonly relative: string;
  /** Whether it was named, rather than found in a folder or by a wildcard. */
  readonly isNamed: boolean;
  /** Set for a folder that could not be searched. */
  readonly problem?: string;
}

/** What systems leave in folders, and a shell's `*` then hands to us. */
const LITTER = /^(\._.*|\.DS_Store|desktop\.ini|Thumbs\.db)$/i;
const SYSTEM_FOLDER = /^(\..*|__MACOSX|@eaDir|\$RECYCLE\.BIN|System Volume Information)$/i;
const WILDCARD = /[*?]/;

/**
 * The files meant by paths of files, of folders and with wildcards, each once. A file that is
 * missing is kept, to fail by name. No search enters `outputFolder`.
 */
export async function findImages(
  paths: readonly string[],
  {
    outputFolder,
    isResult,
  }: { readonly outputFolder?: string; readonly isResult: (path: string) => boolean },
): Promise<Input[]> {
  const barred = outputFolder && (await realpath(outputFolder).catch(() => undefined));
  const inputs = new Map<string, Input>();
  for (const path of paths) {
    for await (const input of expand(path, barred ? [barred] : [])) {
      if (!input.isNamed && !input.problem && isResult(input.path)) continue;
      if (!inputs.has(resolve(input.path))) inputs.set(resolve(input.path), input);
    }
  }
  return [...inputs.values()];
}

async function* expand(path: string, barred: readonly string[]): AsyncGenerator<Input> {
  const found = await stat(path).catch(() => undefined);
  const named = { path, relative: basename(path), isNamed: true };
  if (found?.isDirectory()) {
    yield* search(path, '', barred);
  } else if (!found && WILDCARD.test(path)) {
    const { base, matches } = await matchWildcards(path);
    if (matches.length === 0) yield { ...named, problem: `${path}: nothing matches this.` };
    for (const match of matches) yield* visit(base, match, barred);
  } else if (!LITTER.test(named.relative)) {
    yield named;
  }
}

/** `barred` holds the real paths of the output folder and of those above, so links cannot loop. */
async function* search(
  root: string,
  relative: string,
  barred: readonly string[],
): AsyncGenerator<Input> {
  const path = join(root, relative);
  try {
    const real = await realpath(path);
    if (relative !== '' && barred.includes(real)) return;
    for (const name of (await readdir(path)).sort()) {
      yield* visit(root, join(relative, name), [...barred, real]);
    }
  } catch (error) {
    const problem = `${path}: the folder cannot be read (${messageOf(error)}).`;
    yield { path, relative: relative || basename(path), isNamed: false, problem };
  }
}

async function* visit(
  root: string,
  relative: string,
  barred: readonly string[],
): AsyncGenerator<Input> {
  const path = join(root, relative);
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) {
    if (!SYSTEM_FOLDER.test(basename(path))) yield* search(root, relative, barred);
  } else if (isPictureName(path)) {
    yield { path, relative, isNamed: false };
  }
}

/** Only `*`, `?` and `**` are wild: brackets and braces are common in names. */
async function matchWildcards(pattern: string): Promise<{ base: string; matches: string[] }> {
  const { glob, escapePath } = await import('tinyglobby');
  const isWindows = process.platform === 'win32';
  const path = isWindows ? pattern.replaceAll('\\', '/') : pattern;
  const cut = path.lastIndexOf('/', path.search(WILDCARD)) + 1;
  const base = path.slice(0, cut) || '.';
  const matches = await glob(path.slice(cut).replace(/[^*?/]+/g, escapePath), {
    cwd: base,
    onlyFiles: false,
    expandDirectories: false,
    caseSensitiveMatch: !isWindows,
  });
  return { base, matches: matches.sort() };
}
