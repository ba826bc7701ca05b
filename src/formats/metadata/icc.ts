import { hasMark, latin1, uintBE } from '../io/bytes.ts';

const HEADER_BYTES = 128;
const ENTRY_BYTES = 12;

/** The header names the picture's colour space here, and then the space that it converts into. */
const SPACE_OFFSET = 16;
const SPACES = { grey: 'GRAY', rgb: 'RGB ', cmyk: 'CMYK' };

/** The primaries of sRGB under the D50 light of every profile. */
const PRIMARIES = {
  rXYZ: [0.4361, 0.2225, 0.0139],
  gXYZ: [0.3851, 0.7169, 0.0971],
  bXYZ: [0.143, 0.0606, 0.7139],
};

type Tags = Record<string, Buffer>;

/** Undefined if the profile is cut short. */
export function readTags(icc: Buffer): Tags | undefined {
  const table = HEADER_BYTES + 4;
  if (icc.length < table) return undefined;
  const end = table + ENTRY_BYTES * icc.readUInt32BE(HEADER_BYTES);
  if (end > icc.length) return undefined;
  const tags: Tags = {};
  for (let at = table; at < end; at += ENTRY_BYTES) {
    const [offset, length] = [icc.readUInt32BE(at + 4), icc.readUInt32BE(at + 8)];
    if (offset + length > icc.length) return undefined;
    tags[icc.toString('latin1', at, at + 4)] = icc.subarray(offset, offset + length);
  }
  return tags;
}

export function xyzTag(values: readonly number[]): Buffer {
  const fixedPoint = values.map((value) => uintBE(Math.round(value * 2 ** 16), 4));
  return Buffer.concat([latin1('XYZ \0\0\0\0'), ...fixedPoint]);
}

/** A display's profile, of version 2.1. */
export function buildProfile(colour: 'grey' | 'rgb', tags: Tags): Buffer {
  const white = xyzTag([0.9642, 1, 0.8249]);
  const entries = Object.entries({ wtpt: white, ...tags });
  let end = HEADER_BYTES + 4 + ENTRY_BYTES * entries.length;
  const values = entries.map(([, data]) => Buffer.concat([data], 4 * Math.ceil(data.length / 4)));
  const table = entries.flatMap(([name], at) => {
    const { length } = values[at];
    return [latin1(name), uintBE((end += length) - length, 4), uintBE(length, 4)];
  });
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(end);
  header.write(`\x02\x10\0\0mntr${SPACES[colour]}XYZ `, 8, 'latin1');
  header.write('acsp', 36);
  white.copy(header, 68, 8);
  return Buffer.concat([header, uintBE(entries.length, 4), ...table, ...values]);
}

/** Whether the profile is whole, and says how to show this kind of colour. */
export function describes(icc: Buffer, colour: keyof typeof SPACES): boolean {
  const tags = hasMark(icc, SPACES[colour], SPACE_OFFSET) && readTags(icc);
  return !!tags && ['A2B0', 'rTRC', 'kTRC'].some((name) => name in tags);
}

/** The RGB profile that gives each channel the curve of a grey profile, if it is just a curve. */
export function greyAsRgb(icc: Buffer): Buffer | undefined {
  const curve = hasMark(icc, 'GRAYXYZ ', SPACE_OFFSET) && readTags(icc)?.kTRC;
  return curve ? withPrimaries(curve) : undefined;
}

function withPrimaries(curve: Buffer, others: Tags = {}): Buffer {
  const primaries = Object.entries(PRIMARIES).map(([name, xyz]) => [name, xyzTag(xyz)] as const);
  const curves = { rTRC: curve, gTRC: curve, bTRC: curve };
  return buildProfile('rgb', { ...others, ...Object.fromEntries(primaries), ...curves });
}

const CURVE_POINTS = 1024;

export function srgbProfile(): Buffer {
  const points = Array.from({ length: CURVE_POINTS }, (_, at) => {
    const value = at / (CURVE_POINTS - 1);
    const light = value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
    return uintBE(Math.round(0xffff * light), 2);
  });
  const curve = Buffer.concat([latin1('curv\0\0\0\0'), uintBE(CURVE_POINTS, 4), ...points]);
  // The name is followed by empty ones in Unicode and in the Macintosh's code.
  const name = [latin1('desc\0\0\0\0'), uintBE(5, 4), latin1('sRGB\0'), Buffer.alloc(78)];
  return withPrimaries(curve, {
    desc: Buffer.concat(name),
    cprt: latin1('text\0\0\0\0No copyright\0'),
  });
}
