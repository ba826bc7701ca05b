import { isUtf8 } from 'node:buffer';
import { lstat, readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Remark } from '../../core/advice.ts';
import { type FileStack, isPictureFolder, isPictureName } from '../../formats/index.ts';
import { messageOf } from './failures.ts';
import { realPath } from './identity.ts';

export interface Input {
  readonly path: string;
  /** Its path within the folder that it was found in, or else its name. */
  readonly relative: string;
  /** Whether it was named, rather than found in a folder or by a wildcard. */
  readonly isNamed: boolean;
  /** Why it fails untried, as a folder does that cannot be searched. It begins with the path. */
  readonly problem?: string;
  /** Why it is left alone, which is no failure. A whole sentence. */
  readonly passedOver?: string;
  /** One series of the file: which, from 0, and how many it has. */
  readonly series?: { readonly index: number; readonly count: number; readonly name?: string };
  /** The stack that it is one file of. All its files have the very same object. */
  readonly stack?: FileStack;
  /** Of an OME-TIFF set, which may have several stacks: all the files that name each other. */
  readonly setFiles?: readonly string[];
  /** What its report is to say, whatever comes of it. */
  readonly hint?: Remark;
}

/** What systems leave in folders, and a shell's `*` then hands to us. */
const LITTER = /^(\._.*|\.DS_Store|desktop\.ini|Thumbs\.db)$/i;
const SYSTEM_FOLDER = /^(\..*|__MACOSX|@eaDir|\$RECYCLE\.BIN|System Volume Information)$/i;
const WILDCARD = /[*?]/;
/** Images that a search names to the user, unless Kindred reads them. */
const IMAGE_EXTENSIONS = new Set(
  `3fr ari arw bmp cr2 cr3 crw czi dcm dcr dds dib dm3 dm4 dng dv erf exr fff fit fits fts gif hdr heic
  heif hif ics iiq ims j2k jp2 jpf jpx jxl jxr k25 kdc lif lof mef mos mpo mrc mrw nd2 ndpi nef nii nrw
  oib oif oir orf pam pbm pcx pef pfm pgm pnm ppm psb psd qoi raf raw rw2 rwl scn ser sr2 srf srw stk
  svs tga vsi x3f xcf xisf zvi`.split(/\s+/),
);
const NOT_UTF8 =
  'its name is not in UTF-8, so it cannot be opened. Rename it, for example with convmv.';

/**
 * The files meant by paths of files, of folders and with wildcards. A file that is missing is kept,
 * to fail by name, and so is each link to a file. No search enters `outputFolder`.
 */
export async function findImages(
  paths: readonly string[],
  outputFolder?: string,
): Promise<Input[]> {
  const barred = outputFolder && (await realpath(outputFolder).catch(() => undefined));
  const realFolders = new Map<string, string>();
  const inputs = new Map<string, Input>();
  for (const path of paths) {
    for await (const input of expand(path, barred ? [barred] : [])) {
      const folder = dirname(input.path);
      const real = realFolders.get(folder) ?? (await realPath(folder));
      realFolders.set(folder, real);
      const key = join(real, basename(input.path));
      const earlier = inputs.get(key);
      if (!earlier || (earlier.passedOver && input.isNamed)) inputs.set(key, input);
      else if (input.isNamed && !earlier.isNamed) inputs.set(key, { ...earlier, isNamed: true });
    }
  }
  return [...inputs.values()];
}

async function* expand(path: string, barred: readonly string[]): AsyncGenerator<Input> {
  const found = await stat(path).catch(() => undefined);
  const named = { path, relative: basename(path), isNamed: true };
  if (found?.isDirectory() && (await isPictureFolder(path))) {
    // A shell adds the slash, and `.` has no name to give a result.
    const store = /(^|[/\\])\.\.?[/\\]*$/.test(path)
      ? resolve(path)
      : path.replace(/(?<=.)[/\\]+$/, '');
    yield { ...named, path: store, relative: basename(store) };
  } else if (found?.isDirectory()) {
    yield* search(path, '', barred);
  } else if (!found && isMisspelt(path)) {
    yield { ...named, problem: `${path}: ${NOT_UTF8}` };
  } else if (!found && WILDCARD.test(path)) {
    const { base, matches } = await matchWildcards(path);
    if (matches.length === 0) yield { ...named, problem: `${path}: nothing matches this.` };
    for (const match of matches) yield* visit(base, match, barred);
  } else if (!LITTER.test(named.relative)) {
    yield named;
  }
}

/** Node reads the bytes of a name that are not UTF-8 as this mark. */
function isMisspelt(path: string): boolean {
  return path.includes('\uFFFD');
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
    const entries = (await readdir(path, 'buffer')).map((bytes) => ({
      bytes,
      name: bytes.toString(),
    }));
    // A folder may be listed by those who may not enter it.
    if (entries.length > 0) await lstat(`${path}/.`);
    for (const { bytes, name } of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (isUtf8(bytes)) yield* visit(root, join(relative, name), [...barred, real]);
      else yield* misspelt(root, relative, bytes);
    }
  } catch (error) {
    const problem = `${path}: the folder cannot be read (${messageOf(error)}).`;
    yield { path, relative: relative || basename(path), isNamed: false, problem };
  }
}

async function* misspelt(root: string, folder: string, bytes: Buffer): AsyncGenerator<Input> {
  const escaped = (byte: number): string =>
    byte < 0x80 ? String.fromCharCode(byte) : `%${byte.toString(16).toUpperCase()}`;
  const relative = join(folder, [...bytes].map(escaped).join(''));
  const path = join(root, relative);
  const found = await stat(Buffer.concat([Buffer.from(`${join(root, folder)}/`), bytes])).catch(
    () => undefined,
  );
  if (basename(path).startsWith('.')) return;
  if (found?.isDirectory() || isPictureName(path)) {
    yield { path, relative, isNamed: false, problem: `${path}: ${NOT_UTF8}` };
  } else yield* unreadable({ path, relative, isNamed: false });
}

async function* visit(
  root: string,
  relative: string,
  barred: readonly string[],
): AsyncGenerator<Input> {
  const path = join(root, relative);
  const input = { path, relative, isNamed: false };
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => error);
  if (found instanceof Error) {
    if (basename(path).startsWith('.')) return;
    if (isMisspelt(path)) yield { ...input, problem: `${path}: ${NOT_UTF8}` };
    else if (isPictureName(path)) yield input;
    else if (await lstat(path).catch(() => undefined)) {
      yield { ...input, passedOver: `This link cannot be followed (${messageOf(found)}).` };
    }
  } else if (found.isDirectory()) {
    if (SYSTEM_FOLDER.test(basename(path))) return;
    if (await isPictureFolder(path)) yield input;
    else yield* search(root, relative, barred);
  } else if (isPictureName(path)) yield input;
  else yield* unreadable(input);
}

function* unreadable(input: Input): Generator<Input> {
  const extension = extname(input.path).toLowerCase();
  if (basename(input.path).startsWith('.') || !IMAGE_EXTENSIONS.has(extension.slice(1))) return;
  yield { ...input, passedOver: `Kindred does not read ${extension} files. Export it as a TIFF.` };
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
