import { basename } from 'node:path';
import type { Format, Picture } from './picture.ts';

export const FORMAT_NAMES: Record<Format, string> = {
  tiff: 'TIFF',
  png: 'PNG',
  jpeg: 'JPEG',
  webp: 'WebP',
  avif: 'AVIF',
};

/** The first of each list is the one that we choose ourselves. */
const WRITTEN_EXTENSIONS: Record<Format, readonly string[]> = {
  tiff: ['.tif', '.tiff', '.btf', '.tf8', '.tf2'],
  png: ['.png'],
  jpeg: ['.jpg', '.jpeg', '.jpe', '.jfif'],
  webp: ['.webp'],
  avif: ['.avif'],
};

/** In lower case, with the dot. */
export const PICTURE_EXTENSIONS = [...Object.values(WRITTEN_EXTENSIONS).flat(), '.lsm'];

/** Like `path.parse`, but `.ome.tif` is one extension, since readers of OME-TIFF look for it. */
export function splitName(path: string): { stem: string; extension: string } {
  const name = basename(path);
  const extension = /(?<=.)(\.ome(?=\.(tiff?|btf|tf[28])$))?\.[^.]+$/i.exec(name)?.[0] ?? '';
  return { stem: name.slice(0, name.length - extension.length), extension };
}

function lastExtension(path: string): string {
  return splitName(path)
    .extension.toLowerCase()
    .replace(/^\.ome(?=\.)/, '');
}

/** Whether a batch should take this file. Hidden files, our temporary ones too, are passed over. */
export function isPictureName(path: string): boolean {
  return !basename(path).startsWith('.') && PICTURE_EXTENSIONS.includes(lastExtension(path));
}

/** The format that a file of this name is written in, if the name says. */
export function formatOfName(path: string): Format | undefined {
  const formats = Object.keys(WRITTEN_EXTENSIONS) as Format[];
  return formats.find((format) => WRITTEN_EXTENSIONS[format].includes(lastExtension(path)));
}

export function isOmeName(path: string): boolean {
  return splitName(path).extension.toLowerCase().startsWith('.ome.');
}

/**
 * The format that the name of an output asks for. Under the source's own extension that is the
 * source's format, even if the extension is wrong.
 */
export function outputFormat(source: Picture, path: string): Format | undefined {
  const extension = lastExtension(path);
  const isUnchanged = source.path !== '' && extension === lastExtension(source.path);
  return isUnchanged && extension !== '.lsm' ? source.layout.format : formatOfName(path);
}

/** The source's own extension, spelt as it was, unless that would name the wrong format. */
export function outputExtension({ path, layout }: Pick<Picture, 'path' | 'layout'>): string {
  return formatOfName(path) === layout.format
    ? splitName(path).extension
    : WRITTEN_EXTENSIONS[layout.format][0];
}
