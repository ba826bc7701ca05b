import type { SampleType } from '../image/picture.ts';
import { damaged, FileProblem, unsupported } from '../io/problems.ts';
import { asObject, type JsonObject } from '../metadata/json.ts';
import { sizeOf } from './cells.ts';
import { type Compression, compressorOf } from './compressors.ts';
import { listOf, type Version } from './nodes.ts';

const MAX_AXES = 8;
const MAX_CHUNK_BYTES = 2 ** 30;
const MAX_CHUNKS_IN_SHARD = 2 ** 22;

/** What we need to know of an array, in either version. */
export interface ArraySpec {
  readonly version: Version;
  readonly shape: readonly number[];
  readonly chunk: readonly number[];
  /** The shape of what one file holds, if that is more than a chunk. */
  readonly shard?: readonly number[];
  readonly sampleType: SampleType;
  /** What a chunk that has no file holds. */
  readonly fill: number;
  readonly compression?: Compression;
  /** The name of a file is `prefix`, and its indices with `separator` between them. */
  readonly keys: { readonly prefix: string; readonly separator: string };
  /** The metadata as it was read, of which a copy keeps whatever else it says. */
  readonly document: JsonObject;
}

function shapeOf(value: unknown, what: string, length?: number): number[] {
  const sizes: unknown[] = Array.isArray(value) ? value : [];
  const isSound = sizes.every((size) => Number.isSafeInteger(size) && Number(size) > 0);
  if (
    !isSound ||
    sizes.length < 2 ||
    sizes.length > MAX_AXES ||
    sizes.length !== (length ?? sizes.length)
  )
    throw damaged(`the ${what} of an array makes no sense`);
  return sizes as number[];
}

function sampleTypeOf(stated: unknown): SampleType {
  const name = typeof stated === 'string' ? stated : 'compound';
  const [, letter, bytes, word, bits] =
    /^(?:[<>|]([uif])([1248])|(u?int|float)(8|16|32|64))$/.exec(name) ?? [];
  const kind = (word ?? { u: 'uint', i: 'int', f: 'float' }[letter]) as
    SampleType['kind'] | undefined;
  const type = kind && { kind, bits: bits ? Number(bits) : 8 * Number(bytes) };
  if (type && !(kind === 'float' && type.bits < 32)) return type;
  throw unsupported(`a Zarr array of type ${name.slice(0, 20)}`, 'with integers or 32-bit floats');
}

function storageIn2(
  { chunks, compressor, dimension_separator }: JsonObject,
  rank: number,
): Pick<ArraySpec, 'chunk' | 'compression' | 'keys'> {
  const { id, ...configuration } = asObject(compressor);
  return {
    chunk: shapeOf(chunks, 'chunk size', rank),
    compression: typeof id === 'string' ? { name: id, configuration } : undefined,
    keys: { prefix: '', separator: dimension_separator === '/' ? '/' : '.' },
  };
}

function storageIn3(
  document: JsonObject,
  rank: number,
): Pick<ArraySpec, 'chunk' | 'shard' | 'compression' | 'keys'> {
  const settingsOf = (part: unknown): JsonObject => asObject(asObject(part).configuration);
  const file = shapeOf(settingsOf(document.chunk_grid).chunk_shape, 'chunk size', rank);
  const sharding = listOf(document.codecs).find(({ name }) => name === 'sharding_indexed');
  const chunk = sharding ? shapeOf(settingsOf(sharding).chunk_shape, 'chunk size', rank) : file;
  if (
    file.some((size, axis) => size % chunk[axis] !== 0) ||
    sizeOf(file) / sizeOf(chunk) > MAX_CHUNKS_IN_SHARD
  )
    throw damaged('its shards do not suit its chunks');
  const codec = listOf(sharding ? settingsOf(sharding).codecs : document.codecs).find(
    ({ name }) => compressorOf(name)?.encode,
  );
  const isOld = asObject(document.chunk_key_encoding).name === 'v2';
  const separator =
    (settingsOf(document.chunk_key_encoding).separator ?? (isOld ? '.' : '/')) === '/' ? '/' : '.';
  return {
    chunk,
    shard: sharding && file,
    compression: codec && { name: String(codec.name), configuration: settingsOf(codec) },
    keys: { prefix: isOld ? '' : `c${separator}`, separator },
  };
}

export function readSpec(document: JsonObject, version: Version): ArraySpec {
  const shape = shapeOf(document.shape, 'shape');
  const sampleType = sampleTypeOf(document.dtype ?? document.data_type);
  const storage = (version === 2 ? storageIn2 : storageIn3)(document, shape.length);
  if ((sizeOf(storage.chunk) * sampleType.bits) / 8 > MAX_CHUNK_BYTES)
    throw new FileProblem(
      'its chunks are larger than 1 GB, which is the limit. Save it with smaller chunks.',
    );
  const stated = document.fill_value;
  const isFloat = sampleType.kind === 'float';
  // Zarr 3 may give a float's bits, as it does for a NaN of a special kind.
  const bits =
    isFloat &&
    typeof stated === 'string' &&
    /^0x([\da-f]{8}){1,2}$/i.test(stated) &&
    Buffer.from(stated.slice(2), 'hex');
  const number = typeof stated === 'number' || typeof stated === 'string' ? Number(stated) : 0;
  const fill = bits ? (bits.length === 4 ? bits.readFloatBE() : bits.readDoubleBE()) : number;
  if (!isFloat && !Number.isInteger(fill))
    throw damaged('the fill value of an array makes no sense');
  return { version, shape, sampleType, fill, document, ...storage };
}

/** The name and content of the metadata of an array as we write it: little-endian, in C's order. */
export function describeArray(spec: ArraySpec): [name: string, document: JsonObject] {
  const { shape, chunk, shard, sampleType, compression, keys, document } = spec;
  const { kind, bits } = sampleType;
  const fill_value = Number.isFinite(spec.fill) ? spec.fill : String(spec.fill);
  if (spec.version === 2) {
    const dtype = `${bits === 8 ? '|' : '<'}${kind[0]}${bits / 8}`;
    const compressor = compression ? { id: compression.name, ...compression.configuration } : null;
    const stated = {
      shape,
      chunks: chunk,
      dtype,
      fill_value,
      order: 'C',
      filters: null,
      compressor,
    };
    return ['.zarray', { zarr_format: 2, ...stated, dimension_separator: keys.separator }];
  }
  const bytes = { name: 'bytes', configuration: { endian: 'little' } };
  const codecs = compression ? [bytes, compression] : [bytes];
  const sharding = {
    chunk_shape: chunk,
    codecs,
    index_codecs: [bytes, { name: 'crc32c' }],
    index_location: 'end',
  };
  return [
    'zarr.json',
    {
      ...document,
      fill_value,
      chunk_grid: { name: 'regular', configuration: { chunk_shape: shard ?? chunk } },
      codecs: shard ? [{ name: 'sharding_indexed', configuration: sharding }] : codecs,
    },
  ];
}
