import { hasMark, latin1, padToEven } from '../io/bytes.ts';
import type { Directory, Tag } from './directory.ts';
import { fieldBytes, type Flavour } from './structure.ts';
import { packUints, TAG, TYPE } from './tags.ts';

export const CLASSIC_HEADER_BYTES = 8;
export const BIG_HEADER_BYTES = 16;

export function serialiseHeader({ littleEndian, big }: Flavour, firstOffset: number): Buffer {
  return Buffer.concat([
    latin1(littleEndian ? 'II' : 'MM'),
    packUints(big ? [43, 8, 0] : [42], 2, littleEndian),
    packUints([firstOffset], big ? 8 : 4, littleEndian),
  ]);
}

interface Placement {
  readonly flavour: Flavour;
  /** Where the directory will lie. */
  readonly offset: number;
  /** Where the following page will lie, or 0. Without it, that page comes straight after. */
  readonly next?: number;
  /** Values that are in the new file already: their offsets there, by `placeKey`. */
  readonly placed?: ReadonlyMap<string, number>;
  /** Told where each value goes. */
  readonly onPlace?: (tag: Tag, offset: number) => void;
}

/** The same for tags that shared their value in the source. */
export function placeKey({ offset, bytes }: Tag): string {
  return `${offset}+${bytes.length}`;
}

/** The directory, followed by its values and the directories that it points to. */
export function serialiseDirectory(directory: Directory, placement: Placement): Buffer {
  const { flavour, offset, next, placed, onPlace } = placement;
  const field = fieldBytes(flavour);
  const pack = (length: number, ...values: number[]): Buffer =>
    packUints(values, length, flavour.littleEndian);
  const tags = directory.tags.toSorted((a, b) => a.code - b.code);
  const values: Buffer[] = [];
  let end = offset + field.count + tags.length * field.entry + field.offset;

  const append = (bytes: Buffer): number => {
    const start = end;
    values.push(bytes, Buffer.alloc(bytes.length % 2));
    end += padToEven(bytes.length);
    return start;
  };

  const entries = tags.flatMap((tag) => {
    if (tag.child) {
      const child = serialiseDirectory(tag.child, { ...placement, offset: end, next: 0 });
      const classicType = tag.type === TYPE.directory ? TYPE.directory : TYPE.long;
      const type = flavour.big ? TYPE.directory8 : classicType;
      return [pack(2, tag.code, type), pack(field.offset, 1, append(child))];
    }
    const head = [pack(2, tag.code, tag.type), pack(field.offset, tag.count)];
    if (tag.bytes.length <= field.offset)
      return [...head, Buffer.concat([tag.bytes], field.offset)];
    const start = placed?.get(placeKey(tag)) ?? append(tag.bytes);
    onPlace?.(tag, start);
    return [...head, pack(field.offset, start)];
  });
  return Buffer.concat([
    pack(field.count, tags.length),
    ...entries,
    pack(field.offset, next ?? end),
    ...values,
  ]);
}

/** No less than `serialiseDirectory` will need, in either flavour. */
export function sizeBound({ tags }: Directory): number {
  return tags.reduce(
    (sum, tag) => sum + 22 + (tag.child ? sizeBound(tag.child) : tag.bytes.length),
    16,
  );
}

/** These count their offsets from their own start, so that they can be moved. */
const MOVABLE_MAKER_NOTES = [
  'Nikon\0\x02',
  'OLYMPUS\0',
  'OM SYSTEM',
  'FUJIFILM',
  'Apple iOS',
  'PENTAX \0',
];

type AnchoredTag = Tag & { readonly offset: number };

/**
 * Most makers' notes point into themselves by offsets from the start of the file. We cannot mend
 * those without knowing each maker's format, so such a note must stay exactly where it was.
 */
export function anchoredMakerNote(directory: Directory): AnchoredTag | undefined {
  const note = directory.find(TAG.exifDirectory)?.child?.find(TAG.makerNote);
  if (note?.offset === undefined || note.offset < BIG_HEADER_BYTES) return undefined;
  if (MOVABLE_MAKER_NOTES.some((mark) => hasMark(note.bytes, mark))) return undefined;
  return { ...note, offset: note.offset };
}

/** Hands out the space of a new file from start to end, stepping over an anchored tag. */
export class Space {
  constructor(
    public end: number,
    private readonly anchored?: AnchoredTag,
  ) {}

  take(length: number): number {
    const { offset = 0, bytes = [] } = this.anchored ?? {};
    const collides = this.end < offset + bytes.length && padToEven(this.end) + length > offset;
    const start = padToEven(collides ? offset + bytes.length : this.end);
    this.end = start + length;
    return start;
  }

  /** Leaves all before the anchored tag behind, so that what is taken next is in one piece. */
  passAnchor(): number {
    if (this.anchored)
      this.end = Math.max(this.end, this.anchored.offset + this.anchored.bytes.length);
    return this.take(0);
  }
}
