import { createReadStream, existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KindredError } from '../../core/errors.ts';
import { isPictureName } from '../../formats/index.ts';
import { decodeText, readAtMost } from '../files/text.ts';

const LARGEST_MEGABYTES = 64;
const MOST_LINES = 500_000;
/** No system has longer paths. */
const LONGEST_LINE = 32_767;

/**
 * The paths in a list, one a line. A line can be read in several ways, and the disk decides: the
 * first reading that names a file is taken, from the working folder or else from the list's own.
 */
export async function readList(listPath: string): Promise<string[]> {
  const lines = await linesOf(listPath);
  return lines.flatMap((line) => {
    const name = unquote(line.trim());
    if (name === '') return [];
    const readings = [...new Set([line, ...spellings(name)])];
    const besideList = readings.flatMap((path) =>
      isAbsolute(path) ? [] : [join(dirname(listPath), path)],
    );
    const found = [...readings, ...besideList].find((path) => existsSync(path));
    return found ?? (line.trim().startsWith('#') ? [] : name);
  });
}

async function linesOf(name: string): Promise<string[]> {
  const stream = name === '-' ? process.stdin : createReadStream(name);
  const text = decodeText(
    await readAtMost(stream, { name, kind: 'list', megabytes: LARGEST_MEGABYTES }),
  );
  const lines: string[] = [];
  for (const [line] of text.matchAll(/[^\r\n\0]+/g)) {
    const isBinary =
      line.length > LONGEST_LINE || (/[^\P{Cc}\t\x7f-\x9f]/u.test(line) && !existsSync(line));
    if (isBinary || isPictureName(name)) {
      throw new KindredError(`${name}: this is not a list. A list is text, with one path a line.`);
    }
    if (lines.push(line) > MOST_LINES) {
      throw new KindredError(
        `${name}: a list may have ${MOST_LINES.toLocaleString('en')} lines. Split it.`,
      );
    }
  }
  return lines;
}

function unquote(text: string): string {
  if (/^".*"$/.test(text)) return text.slice(1, -1).replaceAll('""', '"');
  return /^('.*'|“.*”|‘.*’)$/.test(text) ? text.slice(1, -1) : text;
}

/** As other systems, file managers and shells spell the same path. */
function spellings(name: string): string[] {
  return [
    name,
    name.normalize('NFC'),
    name.normalize('NFD'),
    name.replaceAll('\\', '/'),
    name.replace(/^~(?=[/\\])/, homedir),
    ...fromFileUrl(name),
  ];
}

function fromFileUrl(name: string): string[] {
  try {
    return name.startsWith('file:') ? [fileURLToPath(name)] : [];
  } catch {
    return [];
  }
}
