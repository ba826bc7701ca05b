import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { blame } from '../files/failures.ts';
import { decodeText } from '../files/text.ts';

/**
 * The paths in a list, one a line. A line can be read in several ways, and the disk decides: the
 * first reading that names a file is taken, from the working folder or else from the list's own.
 */
export async function readList(listPath: string): Promise<string[]> {
  const reading = listPath === '-' ? buffer(process.stdin) : readFile(listPath);
  const bytes = await reading.catch(blame(listPath, 'the list cannot be read'));
  const lines = decodeText(bytes).split(/[\r\n\0]/);
  return lines.flatMap((line) => {
    const name = unquote(line.trim());
    if (name === '') return [];
    const readings = [line, ...spellings(name)];
    const besideList = readings.flatMap((path) =>
      isAbsolute(path) ? [] : [join(dirname(listPath), path)],
    );
    const found = [...readings, ...besideList].find((path) => existsSync(path));
    return found ?? (line.trim().startsWith('#') ? [] : name);
  });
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
