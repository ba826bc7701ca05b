import type { Format } from '../image/format.ts';
import { fitNewStore } from './new-store.ts';
import { versionAt } from './nodes.ts';
import { readZarr, type ZarrParts } from './read.ts';
import { encodeZarr } from './write.ts';

const extensions = ['.zarr'];

export const zarr: Format<ZarrParts> = {
  id: 'zarr',
  name: 'OME-Zarr',
  reader: {
    source: 'folder',
    extensions,
    recognises: async (folder) => (await versionAt(folder)) !== undefined,
    read: readZarr,
  },
  writer: {
    target: 'folder',
    extensions,
    fit: (source) => (source.origin.parts ? {} : fitNewStore(source)),
    encode: encodeZarr,
  },
};
