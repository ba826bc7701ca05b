import { hasMark } from '../io/bytes.ts';
import { readTags } from './icc.ts';

/** From an encoded value to linear light, both from 0 to 1. */
export type ToneCurve = (value: number) => number;

/** An RGB profile that is three curves and a matrix, as every working space is (ICC.1, F.3). */
export interface MatrixProfile {
  readonly curves: readonly ToneCurve[];
  /** The XYZ of red, of green and of blue, under D50. */
  readonly primaries: readonly (readonly number[])[];
}

const COLOURS = ['r', 'g', 'b'];
/** How many numbers each kind of parametric curve has. */
const PARAMETERS = [1, 3, 4, 5, 7];

/** Undefined if the profile is damaged or of another kind. */
export function readMatrixProfile(icc: Buffer): MatrixProfile | undefined {
  const tags = readTags(icc);
  if (!tags) return undefined;
  const curves = COLOURS.flatMap((colour) => readCurve(tags[`${colour}TRC`]) ?? []);
  const primaries = COLOURS.map((colour) => tags[`${colour}XYZ`])
    .filter((tag) => tag?.length >= 20 && hasMark(tag, 'XYZ '))
    .map((tag) => fixedPoint(tag, 8, 3));
  return curves.length === 3 && primaries.length === 3 ? { curves, primaries } : undefined;
}

/** Colour engines take a profile's look-up table before its matrix. */
export function hasColourTable(icc: Buffer): boolean {
  return 'A2B0' in (readTags(icc) ?? {});
}

function readCurve(tag?: Buffer): ToneCurve | undefined {
  if (!tag || tag.length < 12) return undefined;
  if (hasMark(tag, 'curv')) return sampledCurve(tag);
  return hasMark(tag, 'para') ? parametricCurve(tag) : undefined;
}

function sampledCurve(tag: Buffer): ToneCurve | undefined {
  const count = tag.readUInt32BE(8);
  if (tag.length < 12 + 2 * count) return undefined;
  const entry = (index: number): number => tag.readUInt16BE(12 + 2 * index);
  if (count < 2) return (value) => value ** (count ? entry(0) / 256 : 1);
  return (value) => {
    const position = value * (count - 1);
    const index = Math.min(Math.floor(position), count - 2);
    return (entry(index) + (position - index) * (entry(index + 1) - entry(index))) / 0xffff;
  };
}

function parametricCurve(tag: Buffer): ToneCurve | undefined {
  const kind = tag.readUInt16BE(8);
  const count = PARAMETERS.at(kind);
  if (!count || tag.length < 12 + 4 * count) return undefined;
  const [gamma, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = fixedPoint(tag, 12, count);
  const power = (value: number): number => Math.max(a * value + b, 0) ** gamma;
  if (kind < 3) return (value) => power(value) + c;
  return (value) => (value >= d ? power(value) + e : c * value + f);
}

function fixedPoint(tag: Buffer, start: number, count: number): number[] {
  return Array.from({ length: count }, (_, at) => tag.readInt32BE(start + 4 * at) / 2 ** 16);
}
