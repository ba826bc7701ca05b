import type { Format } from '../image/format.ts';
import { hasMark } from '../io/bytes.ts';
import { isOmeName } from '../io/file-names.ts';
import type { TiffParts } from './plan.ts';
import { readTiff } from './read.ts';
import { encodeTiff } from './write.ts';

const EXTENSIONS = ['.tif', '.tiff', '.btf', '.tf8', '.tf2'];

export function isTiff(start: Buffer): boolean {
  return ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((mark) => hasMark(start, mark));
}

export const tiff: Format<TiffParts> = {
  id: 'tiff',
  name: 'TIFF',
  reader: {
    source: 'file',
    extensions: [...EXTENSIONS, '.lsm'],
    recognises: isTiff,
    read: readTiff,
  },
  writer: {
    target: 'file',
    extensions: EXTENSIONS,
    // A TIFF that is to become an OME-TIFF is described anew.
    takesParts: (source, path, parts) =>
      parts.suits(source.layout) &&
      (!isOmeName(path) || isOmeName(source.path) || source.metadata.dialect === 'ome'),
    encode: encodeTiff,
  },
};
