import type { DngParts } from '../dng/parts.ts';
import type { Format } from '../image/format.ts';
import { hasMark } from '../io/bytes.ts';
import { lastExtension } from '../io/file-names.ts';
import type { InputFile } from '../io/input-file.ts';
import { unlessDamaged } from '../io/problems.ts';
import { DNG } from '../metadata/dng.ts';
import { TAG } from '../metadata/tags.ts';
import { readDirectories } from './directories.ts';
import { PHASE_ONE_MARK, readRaw } from './read.ts';

const EXTENSIONS = (
  '.dng .cr2 .cr3 .crw .nef .nrw .arw .sr2 .srf .raf .orf .rw2 .rwl .pef .srw .3fr .fff .erf .kdc ' +
  '.dcr .mef .mos .mrw .gpr'
).split(' ');

const MARKS: readonly (readonly [mark: string, offset?: number])[] = [
  ['II*\0\x10\0\0\0CR\x02'],
  [PHASE_ONE_MARK],
  ['HEAPCCDR', 6],
  ['ftypcrx ', 4],
  ...['IIRO', 'IIRS', 'MMOR', 'IIU\0', 'FUJIFILM', '\0MRM'].map((mark) => [mark] as const),
];

const TELLING_TAGS = new Set([TAG.subfileType, TAG.photometric, TAG.subDirectories, DNG.version]);

/** Most RAW formats are TIFFs, and some of them say so only by their names. */
export async function isRaw(start: Buffer, file: InputFile): Promise<boolean> {
  if (MARKS.some(([mark, offset]) => hasMark(start, mark, offset))) return true;
  if (!hasMark(start, 'II*\0') && !hasMark(start, 'MM\0*')) return false;
  const found = await unlessDamaged(() => readDirectories(file, TELLING_TAGS));
  const isDng = found?.first.has(DNG.version) && found.first.has(TAG.subDirectories);
  return !!found?.sensor || isDng || EXTENSIONS.includes(lastExtension(file.path));
}

/** A camera's own file, through LibRaw. */
export const raw: Format<DngParts> = {
  id: 'raw',
  name: 'camera RAW',
  resultExtension: '.dng',
  reader: {
    source: 'file',
    extensions: EXTENSIONS,
    recognises: isRaw,
    read: (file) => Promise.resolve([{ open: () => readRaw(file) }]),
  },
};
