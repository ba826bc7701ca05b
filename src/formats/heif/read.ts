import { animated, cutShort, damaged } from '../io/problems.ts';
import { type Box, findBox, type Heif, type Item, type Property, type Reference } from './items.ts';

/** Reads the fields of a box in turn. */
class Fields {
  /** Most boxes begin with these two. */
  readonly version: number;
  readonly flags: number;
  private at = 4;

  constructor(private readonly bytes: Buffer = Buffer.alloc(4)) {
    [this.version, this.flags] = [bytes.readUInt8(0), bytes.readUIntBE(1, 3)];
  }

  uint(length: number): number {
    if (length === 8) return this.uint(4) * 2 ** 32 + this.uint(4);
    return length && this.bytes.readUIntBE((this.at += length) - length, length);
  }

  /** A count of `length` bytes, and that many entries. */
  list<T>(length: number, read: () => T): T[] {
    const count = this.uint(length);
    if (count > this.bytes.length) throw damaged('one of its lists is longer than its box');
    return Array.from({ length: count }, read);
  }

  rest(): Buffer {
    return this.bytes.subarray(this.at);
  }
}

function splitBoxes(bytes: Buffer = Buffer.alloc(0)): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    const stated = bytes.readUInt32BE(at);
    const length =
      stated === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : stated || bytes.length - at;
    if (length < 8) throw damaged('its boxes are out of step');
    if (at + length > bytes.length) throw cutShort();
    boxes.push({
      type: bytes.toString('latin1', at + 4, at + 8),
      data: bytes.subarray(at + (stated === 1 ? 16 : 8), at + length),
    });
    at += length;
  }
  return boxes;
}

function readContents(meta: readonly Box[], file: Buffer): Map<number, Buffer> {
  const fields = new Fields(findBox(meta, 'iloc'));
  const sizes = fields.uint(2);
  const [offsetBytes, lengthBytes, baseBytes] = [sizes >> 12, (sizes >> 8) & 15, (sizes >> 4) & 15];
  const idBytes = fields.version < 2 ? 2 : 4;
  let total = 0;
  const entries = fields.list(idBytes, () => {
    const id = fields.uint(idBytes);
    const isInMeta = fields.version > 0 && (fields.uint(2) & 15) === 1;
    const source = (isInMeta && findBox(meta, 'idat')) || file;
    fields.uint(2);
    const base = fields.uint(baseBytes);
    const extents = fields.list(2, () => {
      fields.uint(fields.version > 0 ? sizes & 15 : 0);
      const start = base + fields.uint(offsetBytes);
      const end = start + (fields.uint(lengthBytes) || source.length - start);
      if (end > source.length || end <= start) throw cutShort();
      if ((total += end - start) > 4 * file.length)
        throw damaged('its items claim more data than it has');
      return source.subarray(start, end);
    });
    return [id, Buffer.concat(extents)] as const;
  });
  return new Map(entries);
}

function readProperties(meta: readonly Box[]): Map<number, Property[]> {
  const boxes = splitBoxes(findBox(meta, 'iprp'));
  const all = splitBoxes(findBox(boxes, 'ipco'));
  const fields = new Fields(findBox(boxes, 'ipma'));
  const essentialBit = fields.flags & 1 ? 0x8000 : 0x80;
  const entries = fields.list(4, () => {
    const id = fields.uint(fields.version === 0 ? 2 : 4);
    const links = fields.list(1, () => fields.uint(fields.flags & 1 ? 2 : 1));
    const properties = links.flatMap((link) => {
      const property = all[(link % essentialBit) - 1];
      return property ? [{ ...property, essential: link >= essentialBit }] : [];
    });
    return [id, properties] as const;
  });
  return new Map(entries);
}

function readReferences(meta: readonly Box[]): Reference[] {
  const list = new Fields(findBox(meta, 'iref'));
  const idBytes = list.version === 0 ? 2 : 4;
  return splitBoxes(list.rest()).map(({ type, data }) => {
    const to = Array.from({ length: data.readUInt16BE(idBytes) }, (_, index) =>
      data.readUIntBE(2 + (index + 1) * idBytes, idBytes),
    );
    return { type, from: data.readUIntBE(0, idBytes), to };
  });
}

export function parseHeif(file: Buffer): Heif {
  const top = splitBoxes(file);
  if (findBox(top, 'moov')) throw animated();
  const meta = splitBoxes(new Fields(findBox(top, 'meta')).rest());
  const [contents, properties] = [readContents(meta, file), readProperties(meta)];
  const list = new Fields(findBox(meta, 'iinf'));
  list.uint(list.version === 0 ? 2 : 4);
  const items = splitBoxes(list.rest()).map(({ data }): Item => {
    const fields = new Fields(data);
    const id = fields.uint(fields.version < 3 ? 2 : 4);
    // Two bytes on protection come before the type.
    const [type, label] = [fields.rest().toString('latin1', 2, 6), fields.rest().subarray(6)];
    return {
      id,
      type,
      label,
      hidden: (fields.flags & 1) === 1,
      data: contents.get(id) ?? Buffer.alloc(0),
      properties: properties.get(id) ?? [],
    };
  });
  if (new Set(items.map(({ id }) => id)).size < items.length)
    throw damaged('two of its items have one number');
  const primary = new Fields(findBox(meta, 'pitm'));
  return {
    brands: top[0].data,
    primaryId: primary.uint(primary.version === 0 ? 2 : 4),
    items,
    references: readReferences(meta),
  };
}
