import { hasMark } from '../io/bytes.ts';
import type { ByteSource } from '../io/input-file.ts';
import { cutShort, damaged, unlessDamaged } from '../io/problems.ts';
import { Directory, type Tag } from './directory.ts';
import { readUint, TAG, TYPE, TYPE_BYTES } from './tags.ts';

export interface Flavour {
  readonly littleEndian: boolean;
  /** BigTIFF, whose offsets have 64 bits. */
  readonly big: boolean;
}

/** The lengths in bytes of an offset, of a directory's count of tags, and of one tag. */
export function fieldBytes({ big }: Flavour): { offset: number; count: number; entry: number } {
  return big ? { offset: 8, count: 8, entry: 20 } : { offset: 4, count: 2, entry: 12 };
}

const MAX_TAGS = 4096;

/** A page holds the EXIF directory, which holds the interoperability directory. */
const MAX_NESTING = 2;

const POINTERS: readonly number[] = [TAG.exifDirectory, TAG.gpsDirectory, TAG.interopDirectory];

function isPointer({ code, type }: Tag): boolean {
  const hasPointerType = type === TYPE.directory || type === TYPE.directory8;
  return POINTERS.includes(code) || (hasPointerType && code !== TAG.subDirectories);
}

interface ReadOptions {
  /** The values of other tags are not fetched. */
  readonly only?: ReadonlySet<number>;
  /** Told of each metadata tag that is too damaged to keep. */
  readonly onLoss?: (code: number) => void;
}

/** Reads the directories of a TIFF file, or of an EXIF block, which is built the same way. */
export class TiffStructure {
  private constructor(
    private readonly source: ByteSource,
    readonly flavour: Flavour,
    readonly firstOffset: number,
  ) {}

  static async open(source: ByteSource): Promise<TiffStructure> {
    const header = await source.read(0, 8);
    const littleEndian = hasMark(header, 'II');
    if (!littleEndian && !hasMark(header, 'MM')) throw damaged('it names no byte order');
    const big = readUint(header, 2, 2, littleEndian) === 43;
    const first = big ? await source.read(8, 8) : header.subarray(4);
    const firstOffset = readUint(first, 0, first.length, littleEndian);
    if (firstOffset === 0) throw cutShort('before its first page');
    return new TiffStructure(source, { littleEndian, big }, firstOffset);
  }

  get size(): number {
    return this.source.size;
  }

  /** `next` is the offset of the following page, or 0. */
  async read(
    offset: number,
    options: ReadOptions = {},
  ): Promise<{ directory: Directory; next: number }> {
    // Values do not overlap, so all of them together are about as long as the file at most.
    const allowance = { bytes: 2 * this.source.size };
    return this.readNested(offset, { ...options, allowance, nesting: 0 });
  }

  private uint(bytes: Buffer, offset: number, length: number): number {
    return readUint(bytes, offset, length, this.flavour.littleEndian);
  }

  private async readNested(
    offset: number,
    walk: Walk,
  ): Promise<{ directory: Directory; next: number }> {
    const field = fieldBytes(this.flavour);
    const count = this.uint(await this.source.read(offset, field.count), 0, field.count);
    if (count > MAX_TAGS) throw damaged(`a directory claims ${count} tags`);
    const length = count * field.entry;
    // Some writers leave out the link that should end a nested directory.
    const link = walk.nesting === 0 ? field.offset : 0;
    const table = await this.fetch(offset + field.count, length + link, walk);

    const tags: Tag[] = [];
    for (let start = 0; start < length; start += field.entry) {
      const entry = table.subarray(start, start + field.entry);
      const code = this.uint(entry, 0, 2);
      if (walk.only && !walk.only.has(code)) continue;
      const tag = await (walk.nesting === 0
        ? this.readTag(entry, walk)
        : unlessDamaged(() => this.readTag(entry, walk)));
      if (tag) tags.push(tag);
      else walk.onLoss?.(code);
    }
    const next = link && this.uint(table, length, link);
    return { directory: new Directory(this.flavour.littleEndian, tags), next };
  }

  private async readTag(entry: Buffer, walk: Walk): Promise<Tag | undefined> {
    const width = fieldBytes(this.flavour).offset;
    const [code, type, count] = [
      this.uint(entry, 0, 2),
      this.uint(entry, 2, 2),
      this.uint(entry, 4, width),
    ];
    if (!TYPE_BYTES[type]) return undefined;
    const length = count * TYPE_BYTES[type];
    const value = entry.subarray(4 + width);
    const offset = length > width ? this.uint(value, 0, width) : undefined;
    const bytes =
      offset === undefined ? value.subarray(0, length) : await this.fetch(offset, length, walk);
    const tag = { code, type, count, bytes, offset };
    return isPointer(tag) ? unlessDamaged(() => this.follow(tag, walk)) : tag;
  }

  private async follow(tag: Tag, walk: Walk): Promise<Tag | undefined> {
    const offset = this.uint(tag.bytes, 0, TYPE_BYTES[tag.type]);
    if (offset === 0 || tag.count > 1 || walk.nesting === MAX_NESTING) return undefined;
    const { directory } = await this.readNested(offset, { ...walk, nesting: walk.nesting + 1 });
    return { ...tag, child: directory };
  }

  private async fetch(offset: number, length: number, { allowance }: Walk): Promise<Buffer> {
    if (offset + length > this.source.size) throw cutShort();
    allowance.bytes -= length;
    if (allowance.bytes < 0) throw damaged('its tags claim more data than it has');
    return this.source.read(offset, length);
  }
}

interface Walk extends ReadOptions {
  readonly allowance: { bytes: number };
  readonly nesting: number;
}
