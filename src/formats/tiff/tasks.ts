import { bytesOf, samplesIn } from '../image/samples.ts';
import { plainBytes } from '../io/memory.ts';
import { damaged } from '../io/problems.ts';
import { CODECS } from './compression.ts';
import { pack, type Packing, rowBytes, unpack } from './packing.ts';

interface Compressed {
  readonly packing: Packing;
  readonly compression: number;
}

/** The samples of the first `rows` of a chunk, which has room for `capacity` rows. */
export async function decompress(
  { packing, compression, rows, capacity }: Compressed & { rows: number; capacity: number },
  stored: Uint8Array,
): Promise<{ bytes: Buffer }> {
  const bytes = plainBytes(capacity * rowBytes(packing));
  const needed = rows * rowBytes(packing);
  if ((await CODECS[compression].decode(stored, bytes)) < needed)
    throw damaged('a part of the picture is missing');
  return { bytes: bytesOf(unpack(bytes.subarray(0, needed), packing)) };
}

/** Spoils `samples`, unless the packing `isPlain`. */
export async function compress(
  { packing, compression }: Compressed,
  samples: Uint8Array,
): Promise<{ bytes: Uint8Array }> {
  const bytes = pack(samplesIn(samples, packing.sampleType), packing);
  return { bytes: await CODECS[compression].encode(bytes, rowBytes(packing)) };
}
