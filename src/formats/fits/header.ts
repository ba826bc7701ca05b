import { latin1 } from '../io/bytes.ts';

/** Headers and data both fill whole blocks. */
export const BLOCK_BYTES = 2880;
export const CARD_BYTES = 80;

export function inBlocks(length: number): number {
  return BLOCK_BYTES * Math.ceil(length / BLOCK_BYTES);
}

export function keywordOf(card: string): string {
  return card.slice(0, 8).trimEnd();
}

/** A header's lines of 80 characters, without its END. */
export class Header {
  constructor(readonly cards: readonly string[] = []) {}

  text(keyword: string): string | undefined {
    const card = this.cards.find((each) => keywordOf(each) === keyword && each[8] === '=');
    const [, quoted, plain] = /^\s*(?:'((?:[^']|'')*)'|([^/]*))/.exec(card?.slice(9) ?? '') ?? [];
    return (quoted?.replaceAll("''", "'") ?? plain)?.trim() || undefined;
  }

  number(keyword: string): number | undefined {
    const value = Number(this.text(keyword)?.replace(/D/i, 'E'));
    return Number.isNaN(value) ? undefined : value;
  }

  without(...keywords: string[]): Header {
    return new Header(this.cards.filter((card) => !keywords.includes(keywordOf(card))));
  }

  /** In the place of the card that it replaces, or else at the end. `true` is FITS's T. */
  with(keyword: string, value: number | bigint | true): Header {
    if (this.number(keyword) === value) return this;
    const text = value === true ? 'T' : String(value).toUpperCase();
    const card = `${keyword.padEnd(8)}= ${text.padStart(20)}`.padEnd(CARD_BYTES);
    const at = this.cards.findIndex((each) => keywordOf(each) === keyword);
    return new Header(at < 0 ? [...this.cards, card] : this.cards.with(at, card));
  }

  serialise(): Buffer {
    const text = `${this.cards.join('')}END`;
    return latin1(text.padEnd(inBlocks(text.length)));
  }
}
