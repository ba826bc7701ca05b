import { readFile, stat } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { writeFileAtomically } from '../../formats/index.ts';
import { isSameFile } from '../files/identity.ts';

/** darktable's `NAME.EXT.xmp` and Lightroom's `NAME.xmp`. */
function sidecarsOf(path: string): string[] {
  const stem = path.slice(0, path.length - extname(path).length);
  return [path, stem].flatMap((name) => [`${name}.xmp`, `${name}.XMP`]);
}

/** Gives a result its source's XMP sidecars, and returns warnings. None is ever replaced. */
export async function copySidecars(source: string, result: string): Promise<string[]> {
  const targets = sidecarsOf(result);
  const warnings = new Set<string>();
  for (const [at, sidecar] of sidecarsOf(source).entries()) {
    const privacy = await stat(sidecar).catch(() => undefined);
    if (!privacy?.isFile() || (await isSameFile(sidecar, targets[at]))) continue;
    const name = basename(targets[at]);
    try {
      const [content, present] = await Promise.all([
        readFile(sidecar),
        readFile(targets[at]).catch(() => undefined),
      ]);
      if (!present) await writeFileAtomically(targets[at], content, { privacy });
      else if (!present.equals(content))
        warnings.add(`The sidecar ${name} exists, and was left as it is.`);
    } catch {
      warnings.add(`The sidecar ${name} could not be written.`);
    }
  }
  return [...warnings];
}
