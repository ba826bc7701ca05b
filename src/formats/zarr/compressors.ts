import { promisify } from 'node:util';
import { deflate, gzip, unzip } from 'node:zlib';
import { packZstandard, unpackZstandard } from '../codecs/zstandard.ts';
import { overflowing } from '../image/limits.ts';
import { bytesOf } from '../image/samples.ts';
import { damaged } from '../io/problems.ts';
import type { JsonObject } from '../metadata/json.ts';

interface Compressor {
  /** More than `limit` bytes is an error, before any memory is taken for them. */
  readonly decode: (input: Uint8Array, limit: number) => Promise<Uint8Array>;
  readonly encode?: (input: Uint8Array, settings: JsonObject) => Promise<Uint8Array>;
}

const BLOSC_SHUFFLES = ['noshuffle', 'shuffle', 'bitshuffle'];
const BLOSC_NAMES = ['blosclz', 'lz4', 'lz4hc', 'zlib', 'zstd'];

function levelOf(stated: unknown, usual: number): number {
  return typeof stated === 'number' && stated >= 1 ? Math.min(Math.floor(stated), 9) : usual;
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0x82f63b78 : 0);
  return byte;
});

/** Castagnoli's, which Node lacks. */
export function crc32c(bytes: Uint8Array): number {
  let sum = ~0;
  for (let at = 0; at < bytes.length; at++) sum = CRC_TABLE[(sum ^ bytes[at]) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}

const inflate: Compressor['decode'] = (input, maxOutputLength) =>
  promisify(unzip)(input, { maxOutputLength });

/** By their names in the metadata. zarrita's own believe whatever size a chunk claims. */
export const COMPRESSORS = new Map<string, Compressor>(
  Object.entries({
    blosc: {
      async decode(input, limit) {
        const [unpacked, stored] = [4, 12].map((at) => bytesOf(input).readUInt32LE(at));
        if (unpacked > limit || stored > input.length) throw overflowing();
        return (await import('numcodecs/blosc')).default.fromConfig({ id: 'blosc' }).decode(input);
      },
      async encode(input, { cname, clevel, shuffle }) {
        const { default: Blosc } = await import('numcodecs/blosc');
        const named = BLOSC_SHUFFLES.findIndex(
          (name, code) => shuffle === name || shuffle === code,
        );
        return Blosc.fromConfig({
          id: 'blosc',
          cname: BLOSC_NAMES.find((name) => name === cname) ?? 'lz4',
          clevel: levelOf(clevel, 5),
          shuffle: named < 0 ? 1 : named,
        }).encode(input);
      },
    },
    lz4: {
      async decode(input, limit) {
        if (bytesOf(input).readUInt32LE(0) > limit) throw overflowing();
        return (await import('numcodecs/lz4')).default.fromConfig({ id: 'lz4' }).decode(input);
      },
      encode: async (input) =>
        (await import('numcodecs/lz4')).default.fromConfig({ id: 'lz4' }).encode(input),
    },
    zstd: {
      decode: unpackZstandard,
      encode: (input, { level }) => packZstandard(input, levelOf(level, 3)),
    },
    gzip: {
      decode: inflate,
      encode: (input, { level }) => promisify(gzip)(input, { level: levelOf(level, 5) }),
    },
    zlib: {
      decode: inflate,
      encode: (input, { level }) => promisify(deflate)(input, { level: levelOf(level, 5) }),
    },
    crc32c: {
      decode(input) {
        const content = input.subarray(0, -4);
        if (crc32c(content) !== bytesOf(input).readUInt32LE(content.length))
          throw damaged('a checksum is wrong');
        return Promise.resolve(content);
      },
    },
  } satisfies Record<string, Compressor>),
);

/** A codec as Zarr 3 states it. Zarr 2 has the name among the settings, as `id`. */
export interface Compression {
  readonly name: string;
  readonly configuration: JsonObject;
}

export function compressorOf(name: unknown): Compressor | undefined {
  return typeof name === 'string' ? COMPRESSORS.get(name.replace(/^numcodecs\./, '')) : undefined;
}
