import { decodeText } from '../io/bytes.ts';
import { MAX_LONG, packUints, readUint, TYPE, TYPE_BYTES } from './tags.ts';

export interface Tag {
  readonly code: number;
  readonly type: number;
  readonly count: number;
  /** As stored, in the byte order of its directory. */
  readonly bytes: Buffer;
  /** Where the source kept these bytes, unless they fitted into the directory itself. */
  readonly offset?: number;
  /** The directory that this tag points to. */
  readonly child?: Directory;
}

/** By continued fractions, so that 1 / 0.108 becomes exactly 250 / 27. */
function nearestFraction(value: number): number[] {
  let [previous, best] = [
    [0, 1],
    [1, 0],
  ];
  for (let rest = value; ; rest = 1 / (rest % 1)) {
    const next = best.map((term, at) => Math.floor(rest) * term + previous[at]);
    if (!next.every((term) => term <= MAX_LONG)) return best;
    [previous, best] = [best, next];
  }
}

/** The tags of one page, or of its EXIF. A code may repeat: Micro-Manager has two descriptions. */
export class Directory {
  constructor(
    readonly littleEndian: boolean,
    readonly tags: readonly Tag[] = [],
  ) {}

  find(code: number): Tag | undefined {
    return this.tags.find((tag) => tag.code === code);
  }

  has(code: number): boolean {
    return this.find(code) !== undefined;
  }

  /** The values of a tag of whole numbers. */
  numbers(code: number): number[] {
    const tag = this.find(code);
    if (!tag) return [];
    const length = TYPE_BYTES[tag.type];
    return Array.from({ length: tag.count }, (_, index) =>
      readUint(tag.bytes, index * length, length, this.littleEndian),
    );
  }

  number(code: number): number | undefined {
    const tag = this.find(code);
    return tag?.count ? readUint(tag.bytes, 0, TYPE_BYTES[tag.type], this.littleEndian) : undefined;
  }

  /** Only if it is positive and finite: writers put 0/0 for "unknown". */
  ratio(code: number): number | undefined {
    const tag = this.find(code);
    if (tag?.type !== TYPE.rational || !tag.count) return undefined;
    const [above, below] = [0, 4].map((at) => readUint(tag.bytes, at, 4, this.littleEndian));
    return above && below ? above / below : undefined;
  }

  texts(code: number): string[] {
    return this.tags.filter((tag) => tag.code === code).map((tag) => decodeText(tag.bytes));
  }

  filter(keep: (tag: Tag) => boolean): Directory {
    return new Directory(this.littleEndian, this.tags.filter(keep));
  }

  without(...codes: number[]): Directory {
    return this.filter((tag) => !codes.includes(tag.code));
  }

  /** A copy in which these tags replace any of the same codes. */
  with(...tags: Tag[]): Directory {
    const others = this.without(...tags.map((tag) => tag.code));
    return new Directory(this.littleEndian, [...others.tags, ...tags]);
  }

  withNumbers(code: number, type: number, values: readonly number[]): Directory {
    const bytes = packUints(values, TYPE_BYTES[type], this.littleEndian);
    return this.with({ code, type, count: values.length, bytes });
  }

  withShorts(code: number, ...values: number[]): Directory {
    return this.withNumbers(code, TYPE.short, values);
  }

  withRatio(code: number, value: number): Directory {
    const bytes = packUints(nearestFraction(value), 4, this.littleEndian);
    return this.with({ code, type: TYPE.rational, count: 1, bytes });
  }

  withBytes(code: number, type: number, bytes: Buffer): Directory {
    return this.with({ code, type, count: bytes.length, bytes });
  }

  withText(code: number, text: string): Directory {
    return this.withBytes(code, TYPE.ascii, Buffer.from(`${text}\0`));
  }
}
