import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { readIfPresent } from '../io/input-file.ts';
import { damaged, FileProblem } from '../io/problems.ts';
import { asObject, type JsonObject, readJsonObject } from '../metadata/json.ts';

/** Of Zarr itself. OME-Zarr 0.4 is built on 2, and 0.5 on 3. */
export type Version = 2 | 3;

const MAX_METADATA_BYTES = 2 ** 24;
const MAX_NESTING = 64;

/** A folder of the store. `path` is from the root, with slashes, and empty for the root itself. */
export interface Node {
  readonly root: string;
  readonly path: string;
  readonly version: Version;
}

export async function versionAt(folder: string): Promise<Version | undefined> {
  const has = async (name: string): Promise<boolean> =>
    (await stat(join(folder, name)).catch(() => undefined))?.isFile() ?? false;
  if (await has('zarr.json')) return 3;
  return (await has('.zgroup')) || (await has('.zarray')) ? 2 : undefined;
}

/** Metadata may name nothing outside its store. */
export function childOf(node: Node, name: unknown): Node {
  const steps = typeof name === 'string' ? name.replace(/^\.?\/|\/$/g, '').split('/') : [''];
  if (steps.some((step) => /^\.{0,2}$|[\\\0]/.test(step)))
    throw damaged('its metadata has a path that leads nowhere in it');
  return { ...node, path: [node.path, ...steps].filter(Boolean).join('/') };
}

function isShallow(value: unknown, room: number): boolean {
  const parts = Object.values(asObject(value));
  return parts.length === 0 || (room > 0 && parts.every((part) => isShallow(part, room - 1)));
}

export async function readDocument(
  { root, path }: Node,
  name: string,
): Promise<JsonObject | undefined> {
  const where = [path, name].filter(Boolean).join('/');
  const bytes = await readIfPresent(join(root, where), MAX_METADATA_BYTES).catch(
    (error: unknown) => {
      throw error instanceof FileProblem ? new FileProblem(`${where}: ${error.message}`) : error;
    },
  );
  if (!bytes) return undefined;
  // Python writes NaN and Infinity, which JSON lacks.
  const text = bytes
    .toString()
    .replace(/"(?:[^"\\]|\\.)*"|(-?Infinity|NaN)/g, (whole, bare) => (bare ? `"${whole}"` : whole));
  const document = readJsonObject(text);
  if (Object.keys(document).length === 0 && !/^\s*\{\s*\}\s*$/.test(text))
    throw damaged(`${where} is not JSON`);
  if (!isShallow(document, MAX_NESTING))
    throw new FileProblem(`${where} is nested more than ${MAX_NESTING} deep, which is the limit.`);
  return document;
}

/** What OME-Zarr says of a group, if there is one. */
export async function readOmeAttributes(node: Node): Promise<JsonObject | undefined> {
  if (node.version === 2) return readDocument(node, '.zattrs');
  const document = await readDocument(node, 'zarr.json');
  const attributes = document && asObject(document.attributes);
  return attributes && asObject(attributes.ome ?? attributes);
}

export function listOf(value: unknown): JsonObject[] {
  return Array.isArray(value) ? value.map(asObject) : [];
}
