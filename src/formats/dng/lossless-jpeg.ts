import { latin1, uintBE } from '../io/bytes.ts';

/** A difference is coded as its number of bits, from 0 to 16, and then those bits. */
const CATEGORIES = 17;

/** The lengths of the Huffman codes, commonest category first. Noise's categories fall off so. */
const CODE_LENGTHS = [2, 2, 3, 3, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/** Every so many rows are enough to rank the categories. */
const SURVEYED_ROW = 8;

let scratch = Buffer.alloc(0);

export interface JpegShape {
  readonly width: number;
  readonly height: number;
  readonly components: number;
}

function segment(marker: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  return Buffer.concat([Buffer.of(0xff, marker), uintBE(content.length + 2, 2), content]);
}

/** From the sample before, or in the first column the one above. They wrap at 16 bits. */
function differencesOf(samples: Uint16Array, { width, components }: JpegShape): Int16Array {
  const differences = new Int16Array(samples.length);
  const rowLength = width * components;
  for (let at = components; at < samples.length; at++) {
    differences[at] = samples[at] - samples[at - components];
  }
  for (let start = 0; start < samples.length; start += rowLength) {
    for (let at = start; at < start + components; at++) {
      differences[at] = samples[at] - (start === 0 ? 0x8000 : samples[at - rowLength]);
    }
  }
  return differences;
}

function rankCategories(differences: Int16Array, rowLength: number): number[] {
  const counts = new Uint32Array(CATEGORIES);
  for (let start = 0; start < differences.length; start += SURVEYED_ROW * rowLength) {
    for (let at = start; at < start + rowLength; at++) {
      counts[32 - Math.clz32(Math.abs(differences[at]))]++;
    }
  }
  return [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
}

/** Good until the next call. */
function entropyCode(differences: Int16Array, ranked: readonly number[]): Buffer {
  const [codes, lengths] = [new Int32Array(CATEGORIES), new Int32Array(CATEGORIES)];
  for (let rank = 0, code = 0; rank < CATEGORIES; rank++) {
    [codes[ranked[rank]], lengths[ranked[rank]]] = [code, CODE_LENGTHS[rank]];
    code = (code + 1) << ((CODE_LENGTHS[rank + 1] ?? 0) - CODE_LENGTHS[rank]);
  }
  // Four bytes a sample at most, and as many zeros stuffed after them.
  if (scratch.length < 8 * differences.length + 2)
    scratch = Buffer.alloc(8 * differences.length + 2);
  const bytes = scratch;
  let [end, bits, count] = [0, 0, 0];
  // A code, then its bits, and at the very end ones to fill the byte.
  for (let part = 0; part <= 2 * differences.length; part++) {
    let length = -count & 7;
    let value = 0xff;
    if (part < 2 * differences.length) {
      const difference = differences[part >> 1];
      const category = 32 - Math.clz32(difference < 0 ? -difference : difference);
      length = part & 1 ? category & 15 : lengths[category];
      value = part & 1 ? difference + (difference >> 31) : codes[category];
    }
    bits = (bits << length) | (value & ((1 << length) - 1));
    for (count += length; count >= 8; count -= 8) {
      const byte = (bits >>> (count - 8)) & 0xff;
      bytes[end++] = byte;
      if (byte === 0xff) bytes[end++] = 0;
    }
  }
  return bytes.subarray(0, end);
}

/** Interleaved 16-bit samples as a lossless JPEG (ITU-T T.81, annex H), with the first predictor. */
export function encodeLosslessJpeg(samples: Uint16Array, shape: JpegShape): Buffer {
  const { width, height, components } = shape;
  const differences = differencesOf(samples, shape);
  const ranked = rankCategories(differences, width * components);
  const codesOfLength = Array.from(
    { length: 16 },
    (_, at) => CODE_LENGTHS.filter((length) => length === at + 1).length,
  );
  const each = (...fields: number[]): Buffer[] =>
    Array.from({ length: components }, (_, id) => Buffer.of(id, ...fields));
  const size = [uintBE(height, 2), uintBE(width, 2)];
  return Buffer.concat([
    latin1('\xff\xd8'),
    segment(0xc3, Buffer.of(16), ...size, Buffer.of(components), ...each(0x11, 0)),
    segment(0xc4, Buffer.of(0, ...codesOfLength, ...ranked)),
    segment(0xda, Buffer.of(components), ...each(0), Buffer.of(1, 0, 0)),
    entropyCode(differences, ranked),
    latin1('\xff\xd9'),
  ]);
}
