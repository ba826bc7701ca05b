import { splitName } from '../../formats/index.ts';

/** What denoising and the repairs add to a name. */
export const CLEANED_SUFFIX = '-denoised';

export function hasSuffix(path: string, suffixes: readonly string[]): boolean {
  const { stem } = splitName(path);
  return suffixes.some((suffix) => stem.endsWith(suffix));
}
