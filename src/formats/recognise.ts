import { hasMark } from './bytes.ts';
import type { Format } from './picture.ts';
import { FileProblem } from './problems.ts';

/** Enough for every signature, and for a long list of brands. */
export const SIGNATURE_BYTES = 128;

const IN_FIJI = 'open it in Fiji with Bio-Formats and choose File > Save As > Tiff';

const ADVICE = {
  'a camera RAW file':
    'Develop it in a RAW converter (Lightroom, darktable, RawTherapee) with noise reduction and sharpening off, and export a 16-bit TIFF.',
  'a HEIC picture': 'Export it as a TIFF from Photos, Preview, darktable or GIMP.',
  'a Zeiss CZI file': `Export an OME-TIFF from ZEN, or ${IN_FIJI}.`,
  'a Nikon ND2 file': `Export a TIFF from NIS-Elements, or ${IN_FIJI}.`,
  'a Leica LIF file': `Export a TIFF from LAS X, or ${IN_FIJI}.`,
  'a Photoshop document': 'Save a flattened copy as a TIFF.',
  'a JPEG XL picture': 'Export it as a TIFF.',
  'an OpenEXR picture': 'Export it as a floating-point TIFF.',
  'a GIF': 'Export it as a PNG or a TIFF.',
};

type Foreign = keyof typeof ADVICE;

/** The first match counts: some RAW files begin like a TIFF. */
const SIGNATURES: readonly (readonly [Format | Foreign, mark: string, offset?: number])[] = [
  ['a camera RAW file', 'II*\0\x10\0\0\0CR\x02'],
  ['a camera RAW file', 'II*\0\x08\0\0\0IIII'],
  ...['IIRO', 'IIRS', 'MMOR', 'IIU\0', 'FUJIFILM', 'FOVb', '\0MRM'].map(
    (mark) => ['a camera RAW file', mark] as const,
  ),
  ['a camera RAW file', 'HEAPCCDR', 6],
  ['a camera RAW file', 'ftypcrx ', 4],
  ...['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].map((mark) => ['tiff', mark] as const),
  ['png', '\x89PNG\r\n\x1a\n'],
  ['jpeg', '\xff\xd8\xff'],
  ['webp', 'WEBPVP8', 8],
  ['a Zeiss CZI file', 'ZISRAWFILE'],
  ['a Nikon ND2 file', '\xda\xce\xbe\x0a'],
  ['a Leica LIF file', 'p\0\0\0'],
  ['a Photoshop document', '8BPS'],
  ['a JPEG XL picture', '\xff\x0a'],
  ['a JPEG XL picture', 'JXL ', 4],
  ['an OpenEXR picture', 'v/1\x01'],
  ['a GIF', 'GIF8'],
];

export function foreign(kind: Foreign): FileProblem {
  return new FileProblem(`this is ${kind}, which Kindred does not read. ${ADVICE[kind]}`);
}

/** AVIF and HEIC share a container, which begins with a list of brands. */
function byBrand(start: Buffer): Format | Foreign | undefined {
  if (!hasMark(start, 'ftyp', 4)) return undefined;
  const brands = start.toString('latin1', 8, start.readUInt32BE(0));
  if (/avi[fs]/.test(brands)) return 'avif';
  return /hei[cxms]|hev[cx]|m[is]f1/.test(brands) ? 'a HEIC picture' : undefined;
}

function isForeign(kind: Format | Foreign): kind is Foreign {
  return kind in ADVICE;
}

/** The format of the file that begins with these bytes. Its name plays no part. */
export function recognise(start: Buffer): Format {
  const signature = SIGNATURES.find(([, mark, offset]) => hasMark(start, mark, offset));
  const kind = signature?.[0] ?? byBrand(start);
  if (!kind) {
    throw new FileProblem('this is not a TIFF, LSM, PNG, JPEG, WebP or AVIF picture.');
  }
  if (isForeign(kind)) throw foreign(kind);
  return kind;
}
