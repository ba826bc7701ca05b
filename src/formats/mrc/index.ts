import type { Format } from '../image/format.ts';
import { lastExtension } from '../io/file-names.ts';
import { hasMapMark, headerOf, type MrcParts } from './header.ts';
import { readMrc } from './read.ts';
import { encodeMrc, fitMrc } from './write.ts';

const extensions = ['.mrc', '.mrcs', '.map', '.ccp4', '.rec', '.st', '.ali'];

/** The format of electron microscopy. */
export const mrc: Format<MrcParts> = {
  id: 'mrc',
  name: 'MRC',
  reader: {
    source: 'file',
    extensions,
    // Files from before 2000, and those of some cameras, have no mark.
    recognises: (start, { path }) =>
      hasMapMark(start) || (extensions.includes(lastExtension(path)) && !!headerOf(start)),
    read: readMrc,
  },
  writer: { target: 'file', extensions, fit: fitMrc, encode: encodeMrc },
};
