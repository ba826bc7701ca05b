import type { Format } from '../image/format.ts';
import { hasMark } from '../io/bytes.ts';
import { type FitsParts, readFits } from './read.ts';
import { encodeFits, fitFits } from './write.ts';

const extensions = ['.fits', '.fit', '.fts'];

/** The format of astronomy. Each image extension is a series. */
export const fits: Format<FitsParts> = {
  id: 'fits',
  name: 'FITS',
  reader: {
    source: 'file',
    extensions,
    recognises: (start) => hasMark(start, 'SIMPLE  ='),
    read: readFits,
  },
  writer: { target: 'file', extensions, fit: fitFits, encode: encodeFits },
};
