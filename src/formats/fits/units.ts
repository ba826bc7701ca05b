import type { InputFile } from '../io/input-file.ts';
import { hasMark } from '../io/bytes.ts';
import { cutShort, damaged } from '../io/problems.ts';
import { BLOCK_BYTES, CARD_BYTES, Header, inBlocks, keywordOf } from './header.ts';

const MAX_CARDS = 100_000;
const MAX_AXES = 999;

/** A header and its data: an image or a table. */
export interface Unit {
  readonly header: Header;
  /** Fastest first. */
  readonly sizes: readonly number[];
  readonly start: number;
  readonly dataStart: number;
  readonly end: number;
}

async function readHeader(file: InputFile, start: number): Promise<Header> {
  const cards: string[] = [];
  for (let block = start; cards.length < MAX_CARDS; block += BLOCK_BYTES) {
    const bytes = await file.read(block, BLOCK_BYTES);
    for (let at = 0; at < BLOCK_BYTES; at += CARD_BYTES) {
      const card = bytes.toString('latin1', at, at + CARD_BYTES);
      if (keywordOf(card) === 'END') return new Header(cards);
      cards.push(card);
    }
  }
  throw damaged('its header has no end');
}

async function readUnit(file: InputFile, start: number): Promise<Unit> {
  const header = await readHeader(file, start);
  const count = (keyword: string, otherwise = NaN): number => {
    const value = header.number(keyword) ?? otherwise;
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw damaged(`its header has no proper ${keyword}`);
  };
  const bits = header.number('BITPIX') ?? 0;
  if (![8, 16, 32, 64, -32, -64].includes(bits)) throw damaged('its header has no proper BITPIX');
  const length = Math.min(count('NAXIS'), MAX_AXES);
  const sizes = Array.from({ length }, (_, axis) => count(`NAXIS${axis + 1}`));
  // Radio astronomy's "random groups" are marked by a first axis of no length.
  const counted = header.text('GROUPS') === 'T' ? sizes.slice(1) : sizes;
  const elements = length > 0 ? counted.reduce((a, b) => a * b, 1) : 0;
  const bytes = (Math.abs(bits) / 8) * count('GCOUNT', 1) * (count('PCOUNT', 0) + elements);
  const dataStart = start + inBlocks((header.cards.length + 1) * CARD_BYTES);
  // Some cameras do not fill the last block.
  if (!(dataStart + bytes <= file.size)) throw cutShort('before its data does');
  return { header, sizes, start, dataStart, end: Math.min(dataStart + inBlocks(bytes), file.size) };
}

export async function readUnits(file: InputFile): Promise<Unit[]> {
  const units = [await readUnit(file, 0)];
  for (let { end } = units[0]; end + 8 <= file.size; end = units[units.length - 1].end) {
    if (!hasMark(await file.read(end, 8), 'XTENSION')) break;
    units.push(await readUnit(file, end));
  }
  return units;
}
