import { basename } from 'node:path';
import type { FolderReader, Format } from './image/format.ts';
import type { Layout, Picture } from './image/picture.ts';
import { lastExtension, splitName } from './io/file-names.ts';
import { FORMATS } from './registry.ts';

export type WritableFormat = Format & Required<Pick<Format, 'writer'>>;

export const WRITABLE_FORMATS = FORMATS.filter(
  (format): format is WritableFormat => format.writer !== undefined,
);

/** Of the files that are read. In lower case, with the dot. */
export const PICTURE_EXTENSIONS = FORMATS.flatMap(({ reader }) =>
  reader?.source === 'file' ? reader.extensions : [],
);

/** Whether a batch should take this file. Hidden files, our temporary ones too, are passed over. */
export function isPictureName(path: string): boolean {
  return !basename(path).startsWith('.') && PICTURE_EXTENSIONS.includes(lastExtension(path));
}

export function formatOf(layout: Pick<Layout, 'format'>): Format {
  const format = FORMATS.find(({ id }) => id === layout.format);
  if (!format) throw new TypeError(`There is no format ${layout.format}.`);
  return format;
}

/** The format that a file of this name is written in, if the name says. */
export function formatOfName(path: string): WritableFormat | undefined {
  return WRITABLE_FORMATS.find(({ writer }) => writer.extensions.includes(lastExtension(path)));
}

/** The format of a picture's results, unless another is asked for. */
export function resultFormat(layout: Pick<Layout, 'format'>): WritableFormat {
  const { id, resultExtension = '' } = formatOf(layout);
  const format =
    WRITABLE_FORMATS.find((each) => each.id === id) ?? formatOfName(`result${resultExtension}`);
  if (!format) throw new TypeError(`The format ${id} does not say how its results are written.`);
  return format;
}

/**
 * The format that the name of an output asks for. Under the source's own extension that is the
 * source's format, even if the extension is wrong, unless it is one that we only read.
 */
export function outputFormat(source: Picture, path: string): WritableFormat | undefined {
  const extension = lastExtension(path);
  const named = formatOfName(path);
  const isUnchanged = source.path !== '' && extension === lastExtension(source.path);
  const isReadOnly = !named && PICTURE_EXTENSIONS.includes(extension);
  return isUnchanged && !isReadOnly ? resultFormat(source.layout) : named;
}

/** The source's own extension, spelt as it was, unless that would name the wrong format. */
export function outputExtension({ path, layout }: Pick<Picture, 'path' | 'layout'>): string {
  if (formatOfName(path)?.id === layout.format) return splitName(path).extension;
  return formatOf(layout).resultExtension ?? resultFormat(layout).writer.extensions[0];
}

/** Whether a file of this name can have a bit depth that was asked for: `8`, `16` or `float`. */
export function holdsBitDepth(path: string, bitDepth: unknown): boolean {
  const held = formatOfName(path)?.writer.bitDepths;
  return bitDepth === undefined || !held || held.includes(Number(bitDepth));
}

/** By a file's name alone: its own extension, unless that format is only read, or lacks the bit depth. */
export function resultExtensionOf(path: string, bitDepth?: unknown): string {
  const extension = nearestExtension(path);
  return holdsBitDepth(`result${extension}`, bitDepth) ? extension : '.tif';
}

function nearestExtension(path: string): string {
  const { extension } = splitName(path);
  if (formatOfName(path)) return extension;
  const format = FORMATS.find(({ reader }) => reader?.extensions.includes(lastExtension(path)));
  return format?.resultExtension ?? format?.writer?.extensions[0] ?? extension;
}

/** "a, b or c" */
export function eitherOf(words: readonly string[]): string {
  return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(words);
}

/** Of a folder that is one image, as an OME-Zarr is. */
export async function folderReaderOf(path: string): Promise<FolderReader | undefined> {
  for (const { reader } of FORMATS) {
    if (reader?.source === 'folder' && (await reader.recognises(path))) return reader;
  }
  return undefined;
}

export async function isPictureFolder(path: string): Promise<boolean> {
  return (await folderReaderOf(path)) !== undefined;
}

/** Whether a result of this name is a folder. */
export function isFolderName(path: string): boolean {
  return formatOfName(path)?.writer.target === 'folder';
}
