import { dirname, extname, join } from 'node:path';
import { splitName } from '../../formats/index.ts';
import { FileKeys } from '../files/identity.ts';
import { findImages, type Input } from '../files/search.ts';
import { JOBS } from '../jobs/registry.ts';
import { readIntactRecord } from '../results/record.ts';
import { mapAtOnce } from '../workers/waiting.ts';

/** For a search that finds nothing. */
export const WHAT_IS_FOUND =
  'Kindred looks for the formats that it reads, and passes over its own results. ' +
  'Export other formats as TIFF first.';

/** Those that searches have always taken. */
const FIRST_FORMATS = /^\.(tiff?|btf|tf[28]|lsm|png|jp(e?g|e)|jfif|webp|avif)$/i;

/**
 * Whether a search that finds this file owes it no result. A folder that was once cleaned without
 * a failure must not fail now, only because Kindred has learnt another format.
 */
export function isOptional({ path, isNamed }: Input): boolean {
  return !isNamed && !FIRST_FORMATS.test(extname(path));
}

/**
 * The files meant by paths of files, of folders and with wildcards. A search leaves out the results
 * of the other files that are meant, and does not enter `outputFolder`. Whatever else is not to be
 * cleaned stays in the list, and says why.
 */
export async function findInputs(
  paths: readonly string[],
  { outputFolder }: { readonly outputFolder?: string } = {},
): Promise<Input[]> {
  const found = await findImages(paths, outputFolder);
  const keys = new FileKeys();
  const facts = await mapAtOnce(found, async ({ path }) => {
    const [key, record] = await Promise.all([keys.of(path), readIntactRecord(path)]);
    return {
      key,
      sourceKey: record && !record.isInPlace ? await keys.of(record.source) : undefined,
    };
  });
  const firstByKey = new Map<string, Input>();
  const stems = new Set(found.map(({ path }) => stemOf(path)));
  found.forEach((input, at) => {
    const isTaken =
      !input.passedOver && (input.isNamed || originalStemOf(input.path) === undefined);
    if (isTaken && !firstByKey.has(facts[at].key)) firstByKey.set(facts[at].key, input);
  });

  return found.flatMap((input, at): Input[] => {
    if (input.problem || input.passedOver) return [input];
    const { key, sourceKey } = facts[at];
    const source = sourceKey && firstByKey.get(sourceKey);
    if (source && sourceKey !== key) {
      return input.isNamed
        ? [{ ...input, passedOver: `This is the result of ${source.path}.` }]
        : [];
    }
    const original = input.isNamed ? undefined : originalStemOf(input.path);
    if (original !== undefined) {
      const passedOver = 'Its name is that of a result. To clean it, name the file itself.';
      return sourceKey || stems.has(original) ? [] : [{ ...input, passedOver }];
    }
    const first = firstByKey.get(key) ?? input;
    return [
      first === input ? input : { ...input, passedOver: `This is the same file as ${first.path}.` },
    ];
  });
}

function stemOf(path: string): string {
  return join(dirname(path), splitName(path).stem);
}

/** If this is named like a result, the path of its source, without the extension. */
export function originalStemOf(path: string): string | undefined {
  const stem = stemOf(path);
  const job = JOBS.find(({ suffix }) => stem.endsWith(suffix));
  return job && stem.slice(0, -job.suffix.length);
}
