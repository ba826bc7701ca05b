import type { InputFile } from '../io/input-file.ts';
import { damaged } from '../io/problems.ts';

const BLOCK_MARK = 0x70;
const FIELD_MARK = 0x2a;
const XML_OFFSET = 13;

export interface Block {
  readonly offset: number;
  readonly length: number;
}

export function isLif(start: Buffer): boolean {
  const isMarked = start.length > XML_OFFSET && start.readUInt32LE() === BLOCK_MARK;
  const text = start.toString('utf16le', XML_OFFSET);
  return isMarked && start[8] === FIELD_MARK && text.includes('<LMSDataContainer');
}

/** A LIF is one XML document, and then the blocks of samples that it names. */
export async function readDocument(file: InputFile): Promise<{ xml: string; end: number }> {
  const length = 2 * (await file.read(9, 4)).readUInt32LE();
  const xml = (await file.read(XML_OFFSET, length)).toString('utf16le').trim();
  return { xml, end: XML_OFFSET + length };
}

/** The last block of a file that was cut reaches past its end, and later ones are missing. */
export async function readBlocks(
  file: InputFile,
  start: number,
  version: number,
): Promise<Map<string, Block>> {
  const lengthBytes = version === 1 ? 4 : 8;
  const headerBytes = 14 + lengthBytes;
  const blocks = new Map<string, Block>();
  for (let at = start; at + headerBytes <= file.size;) {
    const header = await file.read(at, headerBytes);
    // Space that was reserved and never filled.
    if (header.readUInt32LE() === 0) break;
    if (header.readUInt32LE() !== BLOCK_MARK || header[8] !== FIELD_MARK) {
      throw damaged('one of its blocks is not where it should be');
    }
    const length = version === 1 ? header.readUInt32LE(9) : Number(header.readBigUInt64LE(9));
    const nameBytes = 2 * header.readUInt32LE(headerBytes - 4);
    const offset = at + headerBytes + nameBytes;
    if (offset > file.size) break;
    const name = (await file.read(at + headerBytes, nameBytes)).toString('utf16le');
    blocks.set(name, { offset, length });
    at = offset + length;
  }
  return blocks;
}
