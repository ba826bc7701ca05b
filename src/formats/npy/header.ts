import type { SampleType } from '../image/picture.ts';
import { latin1, uintLE } from '../io/bytes.ts';
import type { InputFile } from '../io/input-file.ts';
import { damaged } from '../io/problems.ts';

export const NPY_MARK = '\x93NUMPY';

const MAX_HEADER_BYTES = 2 ** 16;
const ALIGNMENT = 64;

export interface NpyHeader {
  /** Such as `<u2`: the byte order, NumPy's letter for the kind, and the bytes. Empty for records. */
  readonly type: string;
  /** Slowest first, unless the array is in Fortran's order. */
  readonly shape: readonly number[];
  readonly isFortran: boolean;
  /** The offset of the first element. */
  readonly start: number;
}

/** The header is a Python dictionary. It is matched, never evaluated. */
export async function readNpyHeader(file: InputFile): Promise<NpyHeader> {
  const preamble = await file.read(0, 12);
  const lengthBytes = preamble[NPY_MARK.length] === 1 ? 2 : 4;
  const length = preamble.readUIntLE(8, lengthBytes);
  if (length > MAX_HEADER_BYTES) throw damaged('its header makes no sense');
  const text = (await file.read(8 + lengthBytes, length)).toString('latin1');
  const sizes = /["']shape["']\s*:\s*\(([\d\sL,]*)\)/.exec(text)?.[1];
  if (sizes === undefined) throw damaged('its header gives no size');
  return {
    type: /["']descr["']\s*:\s*["']([^"']*)["']/.exec(text)?.[1] ?? '',
    shape: sizes.match(/\d+/g)?.map(Number) ?? [],
    isFortran: /["']fortran_order["']\s*:\s*True/.test(text),
    start: 8 + lengthBytes + length,
  };
}

/** Undefined for what is not a plain number. A boolean is a sample of one bit. */
export function sampleTypeOf(type: string): SampleType | undefined {
  const [, letter, bytes] = /^[<>|=]?(?=b1|[iu][1248]|f[248])(\w)(\d)$/.exec(type) ?? [];
  if (!letter) return undefined;
  const kind = letter === 'f' ? 'float' : letter === 'i' ? 'int' : 'uint';
  return { kind, bits: letter === 'b' ? 1 : 8 * Number(bytes) };
}

/** Of an array in C's order. */
export function serialiseNpyHeader(type: string, shape: readonly number[]): Buffer {
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`;
  const length = ALIGNMENT * Math.ceil((text.length + 11) / ALIGNMENT) - 10;
  const padded = latin1(`${text.padEnd(length - 1)}\n`);
  return Buffer.concat([latin1(`${NPY_MARK}\x01\0`), uintLE(length, 2), padded]);
}
