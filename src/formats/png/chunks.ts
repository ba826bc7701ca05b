import { crc32, deflateSync, inflateSync } from 'node:zlib';
import { decodeText, latin1, uintBE } from '../io/bytes.ts';
import { cutShort, damaged } from '../io/problems.ts';

export interface Chunk {
  readonly type: string;
  readonly data: Buffer;
}

const SIGNATURE = latin1('\x89PNG\r\n\x1a\n');

/** No profile or text is nearly this long. */
const MAX_UNPACKED_BYTES = 32 * 2 ** 20;

/** A decoder may ignore a chunk whose type begins in lower case. */
export function isAncillary(type: string): boolean {
  return /^[a-z]/.test(type);
}

/** Up to the end chunk. `onLoss` is told of ancillary chunks that fail their checksum. */
export function splitPng(file: Buffer, onLoss?: (type: string) => void): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE.length; at + 12 <= file.length;) {
    const end = at + 8 + file.readUInt32BE(at);
    const type = file.toString('latin1', at + 4, at + 8);
    if (!/^[a-z]{4}$/i.test(type)) throw damaged('its chunks are out of step');
    if (type === 'IEND') return chunks;
    if (end + 4 > file.length) break;
    if (crc32(file.subarray(at + 4, end)) === file.readUInt32BE(end))
      chunks.push({ type, data: file.subarray(at + 8, end) });
    else if (isAncillary(type)) onLoss?.(type);
    else throw damaged(`the checksum of its ${type} chunk is wrong`);
    at = end + 4;
  }
  throw cutShort();
}

export function joinPng(chunks: readonly Chunk[]): Buffer[] {
  const framed = [...chunks, { type: 'IEND', data: Buffer.alloc(0) }].flatMap(({ type, data }) => {
    const checksum = data.length > 0 ? crc32(data, crc32(type)) : crc32(type);
    return [uintBE(data.length, 4), latin1(type), data, uintBE(checksum, 4)];
  });
  return [SIGNATURE, ...framed];
}

function inflated(data: Buffer): Buffer | undefined {
  try {
    return inflateSync(data, { maxOutputLength: MAX_UNPACKED_BYTES });
  } catch {
    return undefined;
  }
}

export function isText({ type }: Chunk): boolean {
  return ['tEXt', 'zTXt', 'iTXt'].includes(type);
}

export function keywordOf({ data }: Chunk): string {
  return decodeText(data.subarray(0, 80));
}

/** What follows the keyword of a text chunk or a profile, unpacked. */
export function contentOf({ type, data }: Chunk): Buffer | undefined {
  const rest = data.subarray(data.indexOf(0) + 1);
  if (type === 'tEXt') return rest;
  if (type !== 'iTXt') return inflated(rest.subarray(1));
  // Two bytes on compression, the language and the keyword's translation come first.
  const text = rest.subarray(rest.indexOf(0, rest.indexOf(0, 2) + 1) + 1);
  return rest[0] ? inflated(text) : text;
}

export function packedChunk(type: 'iCCP' | 'zTXt', keyword: string, content: Uint8Array): Chunk {
  return { type, data: Buffer.concat([latin1(`${keyword}\0\0`), deflateSync(content)]) };
}

export function unicodeChunk(keyword: string, content: Uint8Array): Chunk {
  return { type: 'iTXt', data: Buffer.concat([latin1(`${keyword}\0\0\0\0\0`), content]) };
}

/** ImageMagick's way to put any block into text, which darktable, GIMP and exiftool follow. */
export function rawProfileChunk(name: string, block: Buffer): Chunk {
  const lines = block.toString('hex').replace(/.{1,72}/g, '$&\n');
  const text = `\n${name}\n${String(block.length).padStart(8)}\n${lines}`;
  return packedChunk('zTXt', `Raw profile type ${name}`, latin1(text));
}

export function fromRawProfile(text: Buffer | undefined): Buffer | undefined {
  const hex = text?.toString('latin1').split('\n').slice(3).join('');
  return hex ? Buffer.from(hex, 'hex') : undefined;
}
