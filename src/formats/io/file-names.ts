import { basename } from 'node:path';

/** Like `path.parse`, but `.ome.tif` and `.ome.zarr` are one extension each, since readers look for them. */
export function splitName(path: string): { stem: string; extension: string } {
  const name = basename(path);
  const extension = /(?<=.)(\.ome(?=\.(tiff?|btf|tf[28]|zarr)$))?\.[^.]+$/i.exec(name)?.[0] ?? '';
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
