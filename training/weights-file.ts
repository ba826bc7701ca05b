import { crc32 } from 'node:zlib';
import { toHalf } from '../src/core/image/half-float.ts';
import { WEIGHTS_FORMAT, type Tensor } from '../src/core/methods/learned/weights-file.ts';

export interface Trained {
  /** Sizes and notes. */
  readonly settings: Readonly<Record<string, string | number>>;
  /** `isHalf` stores a tensor in 16 bits. */
  readonly tensors: Readonly<Record<string, Tensor & { readonly isHalf?: boolean }>>;
}

/** The bytes of weights of this kind, as `parseWeights` reads them. */
export function formatWeights(kind: string, { settings, tensors }: Trained): Buffer {
  let end = 0;
  const parts = Object.entries(tensors).map(([name, { shape, values, isHalf }]) => {
    const bytes = Buffer.from((isHalf ? Uint16Array.from(values, toHalf) : values.slice()).buffer);
    const offsets = [end, (end += bytes.length)];
    return { name, bytes, entry: { dtype: isHalf ? 'F16' : 'F32', shape, data_offsets: offsets } };
  });
  const data = Buffer.concat(parts.map(({ bytes }) => bytes));
  const metadata = { ...WEIGHTS_FORMAT, method: kind, crc32: crc32(data), ...settings };
  const header = Buffer.from(
    JSON.stringify({
      __metadata__: Object.fromEntries(
        Object.entries(metadata).map(([key, value]) => [key, String(value)]),
      ),
      ...Object.fromEntries(parts.map(({ name, entry }) => [name, entry])),
    }),
  );
  const length = Buffer.alloc(8);
  length.writeUInt32LE(header.length);
  return Buffer.concat([length, header, data]);
}
