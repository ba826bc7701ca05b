import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { JsonObject } from '../metadata/json.ts';
import type { ArraySpec } from './array-metadata.ts';

/** A store that is yet to be written. */
export interface StorePlan {
  /** The pyramid, from the full size down. Paths are from the top of the store. */
  readonly levels: readonly { readonly path: string; readonly spec: ArraySpec }[];
  /** Where one of a plane's samples goes, along each axis but the last two. */
  placeOf(index: number, sample: number): number[];
  /** All but the pyramid's chunks and the metadata of its arrays. */
  writeTheRest(folder: string): Promise<void>;
}

export async function writeDocument(
  folder: string,
  name: string,
  document: JsonObject,
): Promise<void> {
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, name), `${JSON.stringify(document, undefined, 2)}\n`, {
    flush: true,
  });
}
