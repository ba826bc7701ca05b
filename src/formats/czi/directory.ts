import { decodeText, hasMark } from '../io/bytes.ts';
import type { InputFile } from '../io/input-file.ts';
import { checkPlaneCount } from '../image/limits.ts';
import { cutShort, damaged, unsupported } from '../io/problems.ts';

/** Every segment begins with its kind in 16 bytes, and the bytes that it has reserved and used. */
export const SEGMENT_HEADER_BYTES = 32;

/** What follows that in a segment of metadata, of attachments or of pixels is at least this long. */
export const PREAMBLE_BYTES = 256;

const ENTRY_BYTES = 32;
const DIMENSION_BYTES = 20;
const MAX_DIMENSIONS = 40;

/** A subblock's extent along one dimension. A reduced copy stores less than its size. */
export interface Extent {
  readonly start: number;
  readonly size: number;
  readonly stored: number;
}

/** A rectangle of pixels, which is usually one tile of one plane. */
export interface Subblock {
  readonly position: number;
  readonly pixelType: number;
  readonly compression: number;
  readonly isPyramid: boolean;
  /** By letter, fastest first. */
  readonly extents: ReadonlyMap<string, Extent>;
}

export interface Positions {
  readonly directory: number;
  readonly metadata: number;
  readonly attachments: number;
}

export function positionAt(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}

export function entryLength(dimensionCount: number): number {
  return ENTRY_BYTES + DIMENSION_BYTES * dimensionCount;
}

/** The first `length` bytes after a segment's header, or all that it uses. */
export async function readSegment(
  file: InputFile,
  position: number,
  kind: string,
  length?: number,
): Promise<Buffer> {
  const header = await file.read(position, SEGMENT_HEADER_BYTES);
  if (!hasMark(header, kind)) throw damaged(`a ${kind} segment is not where it should be`);
  const used = positionAt(header, 24) || positionAt(header, 16);
  return file.read(position + SEGMENT_HEADER_BYTES, length ?? used);
}

function inSeveralFiles(): Error {
  return unsupported('a CZI that is split into several files', 'from ZEN as a single file');
}

export async function readPositions(file: InputFile): Promise<Positions> {
  const header = await readSegment(file, 0, 'ZISRAWFILE', 80);
  if (header.readUInt32LE(48) !== 0) throw inSeveralFiles();
  const [directory, metadata, attachments] = [52, 60, 72].map((at) => positionAt(header, at));
  if (directory === 0) throw cutShort('before its list of planes');
  return { directory, metadata, attachments };
}

function parseEntry(entry: Buffer): Subblock {
  const dimensionCount = entry.readUInt32LE(28);
  if (!hasMark(entry, 'DV') || dimensionCount > MAX_DIMENSIONS) {
    throw damaged('its list of planes makes no sense');
  }
  if (entry.readUInt32LE(14) !== 0) throw inSeveralFiles();
  const extents = new Map<string, Extent>();
  for (let at = ENTRY_BYTES; at < entryLength(dimensionCount); at += DIMENSION_BYTES) {
    const [start, size, stored] = [4, 8, 16].map((field) => entry.readInt32LE(at + field));
    if (size < 0 || stored < 0) throw damaged('one of its planes has a negative size');
    const letter = decodeText(entry.subarray(at, at + 4));
    if (!/^[A-Z]$/.test(letter)) throw damaged('one of its axes has no name');
    extents.set(letter, { start, size: size || 1, stored: stored || size || 1 });
  }
  if (extents.size < dimensionCount) throw damaged('one of its planes has an axis twice');
  return {
    pixelType: entry.readUInt32LE(2),
    position: positionAt(entry, 6),
    compression: entry.readUInt32LE(18),
    isPyramid: entry[22] !== 0,
    extents,
  };
}

export async function readDirectory(file: InputFile, position: number): Promise<Subblock[]> {
  const directory = await readSegment(file, position, 'ZISRAWDIRECTORY');
  const count = directory.readUInt32LE(0);
  checkPlaneCount(count);
  const subblocks: Subblock[] = [];
  for (let at = 128; subblocks.length < count;) {
    const subblock = parseEntry(directory.subarray(at));
    if (subblock.position + PREAMBLE_BYTES > file.size) {
      throw cutShort(`in plane ${subblocks.length + 1} of ${count}`);
    }
    subblocks.push(subblock);
    at += entryLength(subblock.extents.size);
  }
  return subblocks;
}
