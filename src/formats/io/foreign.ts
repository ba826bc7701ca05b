import { hasMark } from './bytes.ts';
import { FileProblem } from './problems.ts';

const IN_FIJI = 'open it in Fiji with Bio-Formats and choose File > Save As > Tiff';

const ADVICE = {
  'a RAW file of Sigma or Phase One':
    'Develop it in a RAW converter (Lightroom, darktable, RawTherapee) with noise reduction and sharpening off, and export a 16-bit TIFF.',
  'a JPEG 2000 file, or an ND2 of NIS-Elements 2': `Export a TIFF from its program, or ${IN_FIJI}.`,
  'a Leica LOF file': `Save it from LAS X as a LIF, or ${IN_FIJI}.`,
  'a Photoshop document': 'Save a flattened copy as a TIFF.',
  'a JPEG XL picture': 'Export it as a TIFF.',
  'an OpenEXR picture': 'Export it as a floating-point TIFF.',
  'a GIF': 'Export it as a PNG or a TIFF.',
};

type Foreign = keyof typeof ADVICE;

const SIGNATURES: readonly (readonly [Foreign, mark: string, offset?: number])[] = [
  ['a RAW file of Sigma or Phase One', 'FOVb'],
  ['a JPEG 2000 file, or an ND2 of NIS-Elements 2', 'jP  ', 4],
  ['a Leica LOF file', 'L\0M\0S\0_\0O\0', 13],
  ['a Photoshop document', '8BPS'],
  ['a JPEG XL picture', '\xff\x0a'],
  ['a JPEG XL picture', 'JXL ', 4],
  ['an OpenEXR picture', 'v/1\x01'],
  ['a GIF', 'GIF8'],
];

export function foreign(kind: Foreign): FileProblem {
  return new FileProblem(`this is ${kind}, which Kindred does not read. ${ADVICE[kind]}`);
}

/** The list with which AVIF and HEIC begin, which share a container. Empty for any other file. */
export function brandsOf(start: Buffer): string {
  return hasMark(start, 'ftyp', 4) ? start.toString('latin1', 8, start.readUInt32BE(0)) : '';
}

/** What to tell of a file that no format recognises, if we know its kind. */
export function adviceFor(start: Buffer): FileProblem | undefined {
  const [kind] = SIGNATURES.find(([, mark, offset]) => hasMark(start, mark, offset)) ?? [];
  return kind && foreign(kind);
}
