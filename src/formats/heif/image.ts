import { checkPlaneSize } from '../image/limits.ts';
import type { Layout, Metadata, Origin } from '../image/picture.ts';
import { hasMark } from '../io/bytes.ts';
import { damaged } from '../io/problems.ts';
import { densityOf, descriptionOf, parseExif, withoutExifPrefix } from '../metadata/exif.ts';
import { findBox, type Heif, type Item, type Property } from './items.ts';
import { parseHeif } from './read.ts';
import { serialiseHeif } from './write.ts';

/** The main image of an AVIF or a HEIC, but for its pixels. */
export interface HeifImage {
  /** A file of this image alone, for its decoder. */
  readonly bare: Buffer;
  readonly primary: Item;
  readonly own: readonly Item[];
  readonly orientation: number;
  readonly isPremultiplied: boolean;
  /** The primaries and the transfer curve, as two codes of two bytes. */
  readonly colourCodes?: Buffer;
  readonly metadata: Metadata;
  readonly origin: Origin<never>;
}

export const XMP_TYPE = 'application/rdf+xml';

/** EXIF's orientation, by quarter turns anticlockwise, then no mirror, top-bottom or left-right. */
const ORIENTATIONS = [
  [1, 4, 2],
  [8, 5, 7],
  [3, 2, 4],
  [6, 7, 5],
];

/** BT.709's primaries and sRGB's curve, each of which may also be "unspecified". */
const SRGB_CODES = /^000[12]00(0d|02)$/;

export function colourProperty({ properties }: Item, ...kinds: string[]): Buffer | undefined {
  return properties
    .find(({ type, data }) => type === 'colr' && kinds.some((kind) => hasMark(data, kind)))
    ?.data.subarray(4);
}

function isTurn({ type }: Property): boolean {
  return type === 'irot' || type === 'imir';
}

function orientationOf({ properties }: Item): number {
  const [turn, mirror] = [findBox(properties, 'irot'), findBox(properties, 'imir')];
  return ORIENTATIONS[(turn?.[0] ?? 0) & 3][mirror ? 1 + (mirror[0] & 1) : 0];
}

export function turnsFor(orientation: number): Property[] {
  const turn = ORIENTATIONS.findIndex((row) => row[0] === orientation);
  const mirrored = ORIENTATIONS.findIndex((row) => row[1] === orientation);
  const quarters = Math.max(turn, mirrored);
  return [
    ...(quarters > 0 ? [{ type: 'irot', data: Buffer.of(quarters), essential: true }] : []),
    ...(turn < 0 ? [{ type: 'imir', data: Buffer.of(0), essential: true }] : []),
  ];
}

/** The picture's own items: it and its alpha, each perhaps a grid of tiles. */
function pictureItems({ items, references, primaryId }: Heif): Item[] {
  const alphas = items.filter(({ properties }) =>
    findBox(properties, 'auxC')?.includes('auxiliary:alpha'),
  );
  const links = references.filter(({ type, to }) => type === 'auxl' && to.includes(primaryId));
  const ids = new Set([
    primaryId,
    ...links.map(({ from }) => from).filter((from) => alphas.some(({ id }) => id === from)),
  ]);
  const tiles = new Set(
    references.filter(({ type, from }) => type === 'dimg' && ids.has(from)).flatMap(({ to }) => to),
  );
  return items.filter(({ id }) => ids.has(id) || tiles.has(id));
}

/** The decoder would turn the picture; without these properties it gives the samples as stored. */
function bareFile(heif: Heif, own: readonly Item[]): Buffer {
  const ids = new Set(own.map(({ id }) => id));
  const items = own.map((item) => ({
    ...item,
    properties: item.properties.filter((each) => !isTurn(each)),
  }));
  const references = heif.references.filter(({ type, from }) => ids.has(from) && type !== 'prem');
  return Buffer.concat(serialiseHeif({ ...heif, items, references }));
}

export async function readHeifImage(file: Buffer): Promise<HeifImage> {
  const heif = parseHeif(file);
  const own = pictureItems(heif);
  const primary = own.find(({ id }) => id === heif.primaryId);
  if (!primary) throw damaged('it holds no picture');
  const size = findBox(primary.properties, 'ispe');
  checkPlaneSize({
    width: size?.readUInt32BE(4) ?? 0,
    height: size?.readUInt32BE(8) ?? 0,
    samplesPerPixel: 4,
  });

  const exifItem = heif.items.find(({ type }) => type === 'Exif');
  const xmpItem = heif.items.find(({ type, label }) => type === 'mime' && label.includes(XMP_TYPE));
  // The block begins with the number of bytes to skip.
  const exif =
    exifItem && withoutExifPrefix(exifItem.data.subarray(4 + exifItem.data.readUInt32BE()));
  const tags = await parseExif(exif);
  const icc = colourProperty(primary, 'prof', 'rICC');
  const codes = colourProperty(primary, 'nclx');
  const colourCodes = codes?.subarray(0, 4);
  const hasOthers = heif.items.length > own.length + [exifItem, xmpItem].filter(Boolean).length;
  return {
    bare: bareFile(heif, own),
    primary,
    own,
    orientation: orientationOf(primary),
    isPremultiplied: heif.references.some(({ type }) => type === 'prem'),
    colourCodes,
    metadata: {
      icc,
      exif,
      xmp: xmpItem?.data,
      description: descriptionOf(tags),
      density: densityOf(tags),
      channels: [],
    },
    origin: {
      // Only a file that stores red, green and blue as they are, by matrix 0, can be lossless.
      lossy: codes?.readUInt16BE(4) !== 0,
      losses: hasOthers
        ? ['The other items in the file (a gain map, depth map or thumbnails) were not kept.']
        : [],
      extras:
        !icc && colourCodes && !SRGB_CODES.test(colourCodes.toString('hex'))
          ? ['the colour space (nclx)']
          : [],
    },
  };
}

export function withAlphaOf({ isPremultiplied }: HeifImage, layout: Layout): Layout {
  return isPremultiplied && layout.alpha !== 'none'
    ? { ...layout, alpha: 'premultiplied' }
    : layout;
}
