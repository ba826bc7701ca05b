import { hasSuffix } from '../files/names.ts';
import { findImages, type Input } from '../files/search.ts';
import { JOBS } from '../jobs/registry.ts';

const SUFFIXES = JOBS.map(({ suffix }) => suffix);

/** For a search that finds nothing, as in a folder of RAW files. */
export const WHAT_IS_FOUND =
  'Kindred looks for TIFF, LSM, PNG, JPEG, WebP and AVIF, and passes over its own results. ' +
  'Export other formats as TIFF first.';

/** Like `findImages`. No search takes a result, or enters `outputFolder`. */
export function findInputs(
  paths: readonly string[],
  { outputFolder }: { readonly outputFolder?: string } = {},
): Promise<Input[]> {
  return findImages(paths, { outputFolder, isResult: (path) => hasSuffix(path, SUFFIXES) });
}
