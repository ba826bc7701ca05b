import type { SampleType } from '../image/picture.ts';
import { hasMark } from '../io/bytes.ts';
import { Fields } from '../io/fields.ts';

export const HEADER_BYTES = 1024;

/** Offsets in the header of MRC2014 (Cheng et al. 2015, doi:10.1016/j.jsb.2015.04.002). */
export const AT = {
  size: 0,
  mode: 12,
  grid: 28,
  cell: 40,
  angles: 52,
  axisOrder: 64,
  minimum: 76,
  spaceGroup: 88,
  extendedBytes: 92,
  version: 108,
  imodStamp: 152,
  imodFlags: 156,
  mark: 208,
  deviation: 216,
};

export const MODE = { bytes: 0, rgb: 16, nibbles: 101 };

export const SAMPLE_TYPES: Record<number, SampleType> = {
  [MODE.bytes]: { kind: 'int', bits: 8 },
  1: { kind: 'int', bits: 16 },
  2: { kind: 'float', bits: 32 },
  6: { kind: 'uint', bits: 16 },
  12: { kind: 'float', bits: 16 },
  [MODE.rgb]: { kind: 'uint', bits: 8 },
  [MODE.nibbles]: { kind: 'uint', bits: 4 },
};

export const COMPLEX_MODES = [3, 4];

/** Space groups: of a stack of images, of one volume, and the first of a stack of volumes. */
export const SPACE_GROUP = { images: 0, volume: 1, volumes: 401 };

const IMOD_STAMP = 1146047817;

/** The file's bytes up to its first plane. */
export type MrcParts = Fields;

export function triple(header: Fields, at: number): number[] {
  return [0, 4, 8].map((step) => header.integer(at + step));
}

function isPlausible(header: Fields): boolean {
  const mode = header.integer(AT.mode);
  const hasMode = mode in SAMPLE_TYPES || COMPLEX_MODES.includes(mode);
  return hasMode && triple(header, AT.size).every((size) => size > 0 && size < 2 ** 24);
}

/** Some programs write the wrong machine stamp, so it only decides between two that make sense. */
export function headerOf(bytes: Buffer): Fields | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const littleEndian = bytes[AT.mark + 4] !== 0x11;
  return [new Fields(bytes, littleEndian), new Fields(bytes, !littleEndian)].find(isPlausible);
}

export function hasMapMark(bytes: Buffer): boolean {
  return hasMark(bytes, 'MAP', AT.mark);
}

/** The standard's bytes are signed. IMOD's are not, unless a flag says so. */
export function sampleTypeOf(header: Fields): SampleType {
  const mode = header.integer(AT.mode);
  const isUnsigned =
    header.integer(AT.imodStamp) === IMOD_STAMP && header.integer(AT.imodFlags) % 2 === 0;
  return mode === MODE.bytes && isUnsigned ? { kind: 'uint', bits: 8 } : SAMPLE_TYPES[mode];
}

export function planeBytesOf(header: Fields): number {
  const [width, height] = triple(header, AT.size);
  const samples = header.integer(AT.mode) === MODE.rgb ? 3 : 1;
  return height * Math.ceil((width * samples * sampleTypeOf(header).bits) / 8);
}
