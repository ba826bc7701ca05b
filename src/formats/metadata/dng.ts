import type { Directory } from './directory.ts';
import { packUints, TYPE, TYPE_BYTES } from './tags.ts';

/** The tags of DNG 1.7, and those of TIFF and EXIF that only RAW files need of us. */
export const DNG = {
  make: 271,
  model: 272,
  artist: 315,
  patternSize: 33421,
  pattern: 33422,
  exposureTime: 33434,
  fNumber: 33437,
  iso: 34855,
  dateTaken: 36867,
  focalLength: 37386,
  lensModel: 42036,
  version: 50706,
  backwardVersion: 50707,
  uniqueModel: 50708,
  planeColours: 50710,
  patternLayout: 50711,
  linearisation: 50712,
  blackSize: 50713,
  black: 50714,
  blackByColumn: 50715,
  blackByRow: 50716,
  white: 50717,
  defaultScale: 50718,
  cropOrigin: 50719,
  cropSize: 50720,
  colourMatrix: 50721,
  neutral: 50728,
  greenSplit: 50733,
  illuminant: 50778,
  activeArea: 50829,
  maskedAreas: 50830,
  noiseReductionApplied: 50935,
  opcodesAsStored: 51008,
  opcodesWhenLinear: 51009,
  opcodesWhenDemosaiced: 51022,
  noiseProfile: 51041,
} as const;

export const LOSSY_JPEG = 34892;

const SIGNED_RATIONAL = 10;
const FLOAT = 11;
const DOUBLE = 12;

/** The values of a tag of any type of number. */
export function realsOf(directory: Directory, code: number): number[] {
  const { type = 0, count = 0, bytes } = directory.find(code) ?? {};
  if (!bytes) return [];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const little = directory.littleEndian;
  const read = {
    [TYPE.rational]: (at: number) => view.getUint32(at, little) / view.getUint32(at + 4, little),
    [SIGNED_RATIONAL]: (at: number) => view.getInt32(at, little) / view.getInt32(at + 4, little),
    [FLOAT]: (at: number) => view.getFloat32(at, little),
    [DOUBLE]: (at: number) => view.getFloat64(at, little),
  }[type];
  if (!read) return directory.numbers(code);
  return Array.from({ length: count }, (_, index) => read(index * TYPE_BYTES[type]));
}

/** As fractions, to six places where they fit. */
export function withReals(
  directory: Directory,
  code: number,
  values: readonly number[],
  { isSigned = false } = {},
): Directory {
  const terms = values.flatMap((value) => {
    const below = Math.abs(value) < 2000 ? 1e6 : 1e4;
    return [Math.round(value * below) >>> 0, below];
  });
  const bytes = packUints(terms, 4, directory.littleEndian);
  const type = isSigned ? SIGNED_RATIONAL : TYPE.rational;
  return directory.with({ code, type, count: values.length, bytes });
}
