import { basename } from 'node:path';

/** Like `path.parse`, but `.ome.tif` is one extension, since readers of OME-TIFF look for it. */
export function splitName(path: string): { stem: string; extension: string } {
  const name = basename(path);
  const extension = /(?<=.)(\.ome(?=\.(tiff?|btf|tf[28])$))?\.[^.]+$/i.exec(name)?.[0] ?? '';
  return { stem: name.slice(0, name.length - extension.length), extension };
}

/** In lower case, and without any `.ome`. */
export function lastExtension(path: string): string {
  return splitName(path)
    .extension.toLowerCase()
    .replace(/^\.ome(?=\.)/, '');
}

export function isOmeName(path: string): boolean {
  return splitName(path).extension.toLowerCase().startsWith('.ome.');
}
