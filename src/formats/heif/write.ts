import { latin1, lengthOf, uintBE } from '../io/bytes.ts';
import type { Heif, Item, Property } from './items.ts';

function box(type: string, content: readonly Buffer[]): Buffer {
  return Buffer.concat([uintBE(8 + lengthOf(content), 4), latin1(type), ...content]);
}

function versionedBox(type: string, content: readonly Buffer[], version = 0, flags = 0): Buffer {
  return box(type, [uintBE(version, 1), uintBE(flags, 3), ...content]);
}

function short(value: number): Buffer {
  return uintBE(value, 2);
}

function propertiesBox(items: readonly Item[]): Buffer {
  // Tiles share their properties, and so their bytes.
  const indices = new Map<Buffer, number>();
  const boxes: Buffer[] = [];
  const link = ({ type, data, essential }: Property): Buffer => {
    const index = indices.get(data) ?? boxes.push(box(type, [data]));
    indices.set(data, index);
    return short(index + (essential ? 0x8000 : 0));
  };
  const described = items
    .filter(({ properties }) => properties.length > 0)
    .sort((a, b) => a.id - b.id);
  const links = described.flatMap(({ id, properties }) => [
    short(id),
    uintBE(properties.length, 1),
    ...properties.map(link),
  ]);
  return box('iprp', [
    box('ipco', boxes),
    versionedBox('ipma', [uintBE(described.length, 4), ...links], 0, 1),
  ]);
}

function metaBox({ primaryId, items, references }: Heif, dataOffset: number): Buffer {
  let end = dataOffset;
  const locations = items.flatMap(({ id, data }) => [
    short(id),
    short(0),
    short(1),
    uintBE((end += data.length) - data.length, 4),
    uintBE(data.length, 4),
  ]);
  const entries = items.map(({ id, type, label, hidden }) =>
    versionedBox('infe', [short(id), short(0), latin1(type), label], 2, Number(hidden)),
  );
  const links = references.map(({ type, from, to }) =>
    box(type, [from, to.length, ...to].map(short)),
  );
  return versionedBox('meta', [
    versionedBox('hdlr', [Buffer.alloc(4), latin1('pict'), Buffer.alloc(13)]),
    versionedBox('pitm', [short(primaryId)]),
    // Offsets and lengths of four bytes each, and no base.
    versionedBox('iloc', [Buffer.of(0x44, 0), short(items.length), ...locations]),
    versionedBox('iinf', [short(items.length), ...entries]),
    ...(links.length > 0 ? [versionedBox('iref', links)] : []),
    propertiesBox(items),
  ]);
}

export function serialiseHeif(heif: Heif): Buffer[] {
  const brands = box('ftyp', [heif.brands]);
  const dataOffset = brands.length + metaBox(heif, 0).length + 8;
  return [
    brands,
    metaBox(heif, dataOffset),
    box(
      'mdat',
      heif.items.map(({ data }) => data),
    ),
  ];
}
