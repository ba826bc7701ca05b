import { stat } from 'node:fs/promises';
import { SOFTWARE } from '../dng/tags.ts';
import { InputFile } from '../io/input-file.ts';
import { FileProblem, unlessDamaged } from '../io/problems.ts';
import { TAG } from '../metadata/tags.ts';
import { readDirectories } from './directories.ts';
import { isRaw } from './index.ts';

async function isOneFile(a: string, b: string): Promise<boolean> {
  const [one, other] = await Promise.all(
    [a, b].map((path) => stat(path, { bigint: true }).catch(() => undefined)),
  );
  return one !== undefined && one.dev === other?.dev && one.ino === other.ino;
}

async function isOurResult(file: InputFile): Promise<boolean> {
  const found = await unlessDamaged(() => readDirectories(file, new Set([TAG.software])));
  return found?.first.texts(TAG.software)[0] === SOFTWARE;
}

/** Throws if `path` is a RAW file, unless it is a DNG that we made and are not now reading. */
export async function refuseToReplaceRaw(path: string, sourcePath: string): Promise<void> {
  // What cannot be opened is the writer's to explain.
  const file = await InputFile.open(path).catch(() => undefined);
  if (!file) return;
  try {
    if (!(await isRaw(await file.read(0, Math.min(file.size, 16)), file))) return;
    if ((await isOurResult(file)) && !(await isOneFile(path, sourcePath))) return;
  } finally {
    await file.close();
  }
  throw new FileProblem('this is a RAW file, which Kindred never replaces. Choose another name.');
}
