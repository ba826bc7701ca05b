import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { inflateAtMost } from '../codecs/inflate.ts';
import { decodeLzw, encodeLzw } from '../codecs/lzw.ts';
import { decodePackBits, encodePackBits } from '../codecs/packbits.ts';
import { packZstandard, unpackZstandard, ZSTANDARD_EXPANSION } from '../codecs/zstandard.ts';
import { DEFLATE_EXPANSION, JPEG_EXPANSION } from '../image/limits.ts';
import { unsupported } from '../io/problems.ts';
import { COMPRESSION } from '../metadata/tags.ts';

interface Codec {
  /** Returns how many bytes it wrote. More than fit is an error. */
  readonly decode: (input: Uint8Array, output: Uint8Array) => number | Promise<number>;
  readonly encode: (input: Uint8Array, rowBytes: number) => Uint8Array | Promise<Uint8Array>;
}

const DEFLATE: Codec = {
  decode: (input, output) => inflateAtMost(input, output.length, output),
  encode: (input) => promisify(deflate)(input),
};

/** The lossless compressions, which work on bytes. */
export const CODECS: Record<number, Codec> = {
  [COMPRESSION.lzw]: { decode: decodeLzw, encode: encodeLzw },
  [COMPRESSION.packBits]: { decode: decodePackBits, encode: encodePackBits },
  [COMPRESSION.deflate]: DEFLATE,
  [COMPRESSION.oldDeflate]: DEFLATE,
  [COMPRESSION.zstandard]: {
    async decode(input, output) {
      const unpacked = await unpackZstandard(input, output.length);
      output.set(unpacked);
      return unpacked.length;
    },
    encode: (input) => packZstandard(input),
  },
};

/** The most bytes that one stored byte can stand for. */
const EXPANSION: Record<number, number> = {
  [COMPRESSION.none]: 1,
  [COMPRESSION.packBits]: 64,
  [COMPRESSION.deflate]: DEFLATE_EXPANSION,
  [COMPRESSION.oldDeflate]: DEFLATE_EXPANSION,
  [COMPRESSION.jpeg]: JPEG_EXPANSION,
  [COMPRESSION.lzw]: 2731,
  [COMPRESSION.zstandard]: ZSTANDARD_EXPANSION,
};

const OTHER_NAMES: Record<number, string> = {
  2: 'fax',
  3: 'fax',
  4: 'fax',
  6: 'old-style JPEG',
  33003: 'JPEG 2000',
  33005: 'JPEG 2000',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
};

/** Throws for a compression that we cannot read. */
export function greatestExpansion(compression: number): number {
  if (compression in EXPANSION) return EXPANSION[compression];
  throw unsupported(
    `a TIFF with ${OTHER_NAMES[compression] ?? `type ${compression}`} compression`,
    'with LZW, Deflate or no compression',
  );
}
