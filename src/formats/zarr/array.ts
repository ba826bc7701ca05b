import { join } from 'node:path';
import type { Samples } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { decodeSamples } from '../image/stored-samples.ts';
import { isMissing, usingFile } from '../io/input-file.ts';
import { damaged, FileProblem, isLackOfMemory, unsupported } from '../io/problems.ts';
import { type ArraySpec, readSpec } from './array-metadata.ts';
import { sizeOf } from './cells.ts';
import { COMPRESSORS } from './compressors.ts';
import { type Node, readDocument } from './nodes.ts';
import type * as Zarrita from 'zarrita';

export interface Chunk {
  readonly samples: Samples;
  /** In samples, along each axis. */
  readonly strides: readonly number[];
}

export interface ZarrArray {
  readonly node: Node;
  readonly spec: ArraySpec;
  /** By its indices in the grid of chunks. Nothing, if it has no file, and so is all fill. */
  readChunk(cell: readonly number[]): Promise<Chunk | undefined>;
}

/** Under such names, our codecs leave those of a script that uses zarrita too as they are. */
const OUR_PREFIX = 'kindred-';

/** Thrown through zarrita, which would fill a whole chunk in its place. */
const ABSENT = new Error('There is no such chunk.');

let loading: Promise<typeof Zarrita> | undefined;

async function loadZarrita(): Promise<typeof Zarrita> {
  const zarrita = await import('zarrita');
  for (const [name, { decode }] of COMPRESSORS) {
    const fromConfig = (_: unknown, { shape }: { shape: number[] }): object => ({
      kind: 'bytes_to_bytes',
      // Filters may widen the samples, and a codec within may add a little.
      decode: (input: Uint8Array) =>
        decode(input, Math.min(8 * sizeOf(shape) + 1024, 2 ** 30 + 1024)),
      computeEncodedSize: name === 'crc32c' ? (size: number) => size + 4 : undefined,
    });
    for (const prefix of ['', 'numcodecs.'])
      zarrita.registry.set(prefix + OUR_PREFIX + name, () =>
        Promise.resolve({ fromConfig } as never),
      );
  }
  return zarrita;
}

function withOurCodecs(key: string, value: unknown): unknown {
  const name =
    (key === 'id' || key === 'name') &&
    typeof value === 'string' &&
    value.replace(/^numcodecs\./, '');
  return name && COMPRESSORS.has(name) ? OUR_PREFIX + name : value;
}

function storeOf({ root, path }: Node, spec: ArraySpec): Zarrita.AsyncReadable {
  const fill_value = Number.isFinite(spec.fill) ? spec.fill : String(spec.fill);
  const metadata = Buffer.from(JSON.stringify({ ...spec.document, fill_value }, withOurCodecs));
  const read = (key: string, range?: Zarrita.RangeQuery): Promise<Uint8Array> =>
    usingFile(join(root, path, key), async (file) => {
      const { offset, length } = !range
        ? { offset: 0, length: file.size }
        : 'suffixLength' in range
          ? { offset: file.size - range.suffixLength, length: range.suffixLength }
          : range;
      // zarrita takes `slice` to copy, which that of a Buffer does not.
      return new Uint8Array(await file.read(offset, length));
    }).catch((error: unknown) => Promise.reject(isMissing(error) ? ABSENT : (error as Error)));
  return {
    get: (key) =>
      key === '/zarr.json' || key === '/.zarray' ? Promise.resolve(metadata) : read(key),
    getRange: read,
  };
}

/** Whatever goes wrong inside zarrita or a codec is the store's fault, but for the system's errors. */
function explain(error: unknown, what: string): unknown {
  const { name, message, cause } = error as Error;
  if (
    isLackOfMemory(error) ||
    isLackOfMemory(cause) ||
    (error instanceof Error && 'syscall' in error)
  )
    return cause ?? error;
  if (name === 'UnknownCodecError')
    return unsupported(`this Zarr (${message.slice(0, 60)})`, 'with Blosc, Zstandard or gzip');
  return damaged(`${what} is cut short, or makes no sense`);
}

export async function openArray(node: Node): Promise<ZarrArray> {
  const document = await readDocument(node, node.version === 2 ? '.zarray' : 'zarr.json');
  if (!document)
    throw new FileProblem(`its array "${node.path}" is missing. It may still be copying.`);
  const spec = readSpec(document, node.version);
  const { open } = await (loading ??= loadZarrita());
  const store = storeOf(node, spec);
  const array = await (
    node.version === 2
      ? open.v2(store, { kind: 'array', attrs: false })
      : open.v3(store, { kind: 'array' })
  ).catch((error: unknown) =>
    Promise.reject(explain(error, `the metadata of array "${node.path}"`) as Error),
  );
  return {
    node,
    spec,
    async readChunk(cell) {
      const what = `chunk ${cell.join('.')} of array "${node.path}"`;
      const chunk = await array.getChunk([...cell]).catch((error: unknown) => {
        if (error !== ABSENT) throw explain(error, what);
      });
      if (!chunk) return undefined;
      if (chunk.data.length !== sizeOf(spec.chunk)) throw damaged(`${what} has the wrong size`);
      const coding = { sampleType: spec.sampleType, littleEndian: true };
      return {
        samples: decodeSamples(bytesOf(chunk.data as ArrayBufferView), coding),
        strides: chunk.stride,
      };
    },
  };
}
