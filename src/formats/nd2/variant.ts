import { inflateSync } from 'node:zlib';
import { XmlElement } from '@rgrove/parse-xml';
import { damaged } from '../io/problems.ts';
import { readXml } from '../metadata/xml.ts';

/** NIS-Elements keeps its metadata as trees of named values. Names may be empty, or repeat. */
export type Value = number | string | Buffer | Variant;

export class Variant {
  constructor(readonly entries: readonly (readonly [string, Value])[] = []) {}

  get(name: string): Value | undefined {
    return this.entries.find(([key]) => key === name)?.[1];
  }

  number(name: string): number | undefined {
    const value = this.get(name);
    return typeof value === 'number' ? value : undefined;
  }

  text(name: string): string | undefined {
    const value = this.get(name);
    return (typeof value === 'string' && value) || undefined;
  }

  /** An empty one, if there is none. */
  child(name: string): Variant {
    const value = this.get(name);
    return value instanceof Variant ? value : new Variant();
  }

  get children(): Variant[] {
    return this.entries.map(([, value]) => value).filter((value) => value instanceof Variant);
  }

  /** A list of flags, which is either bytes or entries. */
  flags(name: string): boolean[] | undefined {
    const value = this.get(name);
    const list = value instanceof Variant ? value.entries.map(([, flag]) => flag) : value;
    return typeof list === 'object' && list.length > 0 ? [...list].map(Boolean) : undefined;
  }

  toJSON(): unknown {
    const plain = (value: Value): unknown =>
      Buffer.isBuffer(value) ? value.toString('base64') : value;
    const names = new Set(this.entries.map(([name]) => name));
    if (names.has('')) return this.entries.map(([, value]) => plain(value));
    const pairs = this.entries.map(([name, value]) => [name, plain(value)] as const);
    return names.size === pairs.length ? Object.fromEntries(pairs) : pairs;
  }
}

const MAX_NESTING = 64;
const MAX_UNPACKED_BYTES = 2 ** 26;

const TYPE = { text: 8, bytes: 9, level: 11, compressed: 76 };

const NUMBERS: Record<number, readonly [number, (bytes: Buffer, at: number) => number | bigint]> = {
  1: [1, (bytes, at) => bytes.readUInt8(at)],
  2: [4, (bytes, at) => bytes.readInt32LE(at)],
  3: [4, (bytes, at) => bytes.readUInt32LE(at)],
  4: [8, (bytes, at) => bytes.readBigInt64LE(at)],
  5: [8, (bytes, at) => bytes.readBigUInt64LE(at)],
  6: [8, (bytes, at) => bytes.readDoubleLE(at)],
  7: [8, (bytes, at) => bytes.readBigUInt64LE(at)],
};

function senseless(): Error {
  return damaged('its description makes no sense');
}

function unpack(bytes: Buffer): Buffer {
  try {
    return inflateSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch {
    throw senseless();
  }
}

/** The value that starts at `at`, and where it ends. Its entry starts at 0. */
function parseValue(entry: Buffer, at: number, nesting: number): [Value, number] {
  const type = entry[0];
  if (type in NUMBERS) {
    const [length, read] = NUMBERS[type];
    return [Number(read(entry, at)), at + length];
  }
  if (type === TYPE.text) {
    let end = at;
    while (entry.readUInt16LE(end) !== 0) end += 2;
    return [entry.toString('utf16le', at, end), end + 2];
  }
  if (type === TYPE.bytes) {
    const end = at + 8 + Number(entry.readBigUInt64LE(at));
    return [entry.subarray(at + 8, end), end];
  }
  if (type !== TYPE.level) throw senseless();
  const [count, end] = [entry.readUInt32LE(at), Number(entry.readBigUInt64LE(at + 4))];
  if (end < at + 12) throw senseless();
  // A table of the entries' offsets follows them.
  return [parseEntries(entry.subarray(at + 12, end), count, nesting + 1), end + 8 * count];
}

function parseEntries(bytes: Buffer, count: number, nesting: number): Variant {
  if (nesting > MAX_NESTING) throw senseless();
  const entries: (readonly [string, Value])[] = [];
  for (let rest = bytes; entries.length < count && rest.length > 1 && rest[0] !== 0;) {
    if (rest[0] === TYPE.compressed) {
      // Counted as deep, so that packed data cannot hold packed data again and again.
      const inner = parseEntries(unpack(rest.subarray(12)), Infinity, nesting + MAX_NESTING / 2);
      return new Variant([...entries, ...inner.entries]);
    }
    const start = 2 + 2 * rest[1];
    const [value, end] = parseValue(rest, start, nesting);
    entries.push([rest.toString('utf16le', 2, Math.max(start - 2, 2)), value]);
    rest = rest.subarray(end);
  }
  return new Variant(entries);
}

/** The binary form, of files from version 3 on. */
export function parseBinaryVariant(bytes: Buffer): Variant {
  return parseEntries(bytes, Infinity, 0);
}

function valueOfElement(element: XmlElement, nesting: number): Value {
  const { runtype = '', value } = element.attributes;
  if (value === undefined) return variantOfElement(element, nesting + 1);
  if (runtype === 'bool') return Number(value === 'true');
  if (runtype === 'CLxByteArray') return Buffer.from(value, 'base64');
  return /int|double/.test(runtype) ? Number(value) : value;
}

function variantOfElement({ children }: XmlElement, nesting: number): Variant {
  if (nesting > MAX_NESTING) throw senseless();
  const elements = children.filter((child) => child instanceof XmlElement);
  return new Variant(elements.map((each) => [each.name, valueOfElement(each, nesting)]));
}

/** The XML form, of version 2. */
export function parseXmlVariant(bytes: Buffer): Variant {
  const root = readXml(bytes.toString('utf8').replaceAll('\0', ''));
  if (!root) throw senseless();
  return variantOfElement(root, 0);
}
