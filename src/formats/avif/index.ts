import { decodePixels, encodePixels, photoLayout, sharpTasks } from '../codecs/pixels.ts';
import { findBox, type Heif, type Item, type Property } from '../heif/items.ts';
import { parseHeif } from '../heif/read.ts';
import { serialiseHeif } from '../heif/write.ts';
import type { Decoder, Order } from '../image/format.ts';
import { checkPlaneSize } from '../image/limits.ts';
import type { Layout, Metadata, Samples } from '../image/picture.ts';
import { hasMark, latin1 } from '../io/bytes.ts';
import { brandsOf } from '../io/foreign.ts';
import { damaged } from '../io/problems.ts';
import { densityOf, descriptionOf, parseExif, withoutExifPrefix } from '../metadata/exif.ts';
import { photoFormat } from '../photos/photo-format.ts';

interface AvifParts {
  /** The primaries and the transfer curve, as two codes of two bytes. HDR is declared here. */
  readonly colourCodes?: Buffer;
  readonly properties: readonly Property[];
}

const QUALITY = 90;
const EFFORT = 3;
const XMP_TYPE = 'application/rdf+xml';

/** Light levels, the mastering display, the viewing light and the pixels' shape. */
const KEPT_PROPERTIES = ['clli', 'mdcv', 'cclv', 'amve', 'pasp'];

/** EXIF's orientation, by quarter turns anticlockwise, then no mirror, top-bottom or left-right. */
const ORIENTATIONS = [
  [1, 4, 2],
  [8, 5, 7],
  [3, 2, 4],
  [6, 7, 5],
];

/** BT.709's primaries and sRGB's curve, each of which may also be "unspecified". */
const SRGB_CODES = /^000[12]00(0d|02)$/;

function colourProperty({ properties }: Item, ...kinds: string[]): Buffer | undefined {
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

function turnsFor(orientation: number): Property[] {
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

async function readLayout(bare: Buffer, primary: Item, own: readonly Item[]): Promise<Layout> {
  const size = findBox(primary.properties, 'ispe');
  checkPlaneSize({
    width: size?.readUInt32BE(4) ?? 0,
    height: size?.readUInt32BE(8) ?? 0,
    samplesPerPixel: 4,
  });
  const {
    width,
    height,
    hasAlpha,
    bitsPerSample = 8,
  } = (await sharpTasks.measure(undefined, bare)).output;
  const codings = own.flatMap(({ properties }) => findBox(properties, 'av1C') ?? []);
  const colour = codings.every((coding) => coding[2] & 0x10) ? 'grey' : 'rgb';
  return photoLayout({
    format: 'avif',
    width,
    height,
    colour,
    bits: bitsPerSample,
    hasAlpha,
    orientation: orientationOf(primary),
  });
}

async function readAvif(file: Buffer): Promise<Decoder<AvifParts>> {
  const heif = parseHeif(file);
  const own = pictureItems(heif);
  const primary = own.find(({ id }) => id === heif.primaryId);
  if (!primary) throw damaged('it holds no picture');
  const bare = bareFile(heif, own);
  const stored = await readLayout(bare, primary, own);
  const isPremultiplied =
    stored.alpha !== 'none' && heif.references.some(({ type }) => type === 'prem');
  const layout: Layout = isPremultiplied ? { ...stored, alpha: 'premultiplied' } : stored;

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
    layout,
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
      parts: {
        colourCodes,
        properties: primary.properties.filter(({ type }) => KEPT_PROPERTIES.includes(type)),
      },
    },
    readPlane: () => decodePixels(bare, layout, { alwaysColour: true }),
  };
}

/** The matrix and the range must be the encoder's; what the colours mean is the source's. */
function colourProperties(
  encoded: Item,
  { metadata: { icc }, origin }: Order<AvifParts>,
): Property[] {
  const coded = colourProperty(encoded, 'nclx') ?? Buffer.of(0, 1, 0, 13, 0, 6, 0x80);
  const meaning = origin.parts?.colourCodes ?? (icc ? Buffer.of(0, 2, 0, 2) : coded.subarray(0, 4));
  const blocks = [
    ...(icc ? [[latin1('prof'), icc]] : []),
    [latin1('nclx'), meaning, coded.subarray(4)],
  ];
  return blocks.map((block) => ({ type: 'colr', data: Buffer.concat(block), essential: false }));
}

function metadataItems({ exif, xmp }: Metadata, firstId: number): Item[] {
  const blocks = [
    exif && { type: 'Exif', label: latin1('\0'), data: Buffer.concat([Buffer.alloc(4), exif]) },
    xmp && { type: 'mime', label: latin1(`\0${XMP_TYPE}\0`), data: Buffer.from(xmp) },
  ];
  return blocks
    .filter((block) => block !== undefined)
    .map((block, index) => ({ ...block, id: firstId + index, hidden: true, properties: [] }));
}

async function encodeAvif(samples: Samples, order: Order<AvifParts>): Promise<Buffer[]> {
  const { layout, metadata, origin } = order;
  // The encoder has one quality for colour and alpha, and alpha must not change.
  const lossless = !origin.lossy || layout.alpha !== 'none';
  const bitdepth = layout.sampleType.bits as 8 | 10 | 12;
  const options = {
    lossless,
    bitdepth,
    quality: QUALITY,
    effort: EFFORT,
    chromaSubsampling: '4:4:4',
  };
  const heif = parseHeif(await encodePixels(samples, order, options));

  const turns = turnsFor(layout.orientation);
  const pictures = heif.items.map((item) => {
    if (item.id !== heif.primaryId) return { ...item, properties: [...item.properties, ...turns] };
    const described = [...colourProperties(item, order), ...(origin.parts?.properties ?? [])];
    // Descriptions must come before the properties that crop and turn.
    return {
      ...item,
      properties: [
        ...described,
        ...item.properties.filter(({ type }) => type !== 'colr'),
        ...turns,
      ],
    };
  });
  const blocks = metadataItems(metadata, Math.max(...pictures.map(({ id }) => id)) + 1);
  const links = blocks.map(({ id }) => ({ type: 'cdsc', from: id, to: [heif.primaryId] }));
  return serialiseHeif({
    ...heif,
    items: [...pictures, ...blocks],
    references: [...heif.references, ...links],
  });
}

export const avif = photoFormat({
  id: 'avif',
  name: 'AVIF',
  extensions: ['.avif'],
  recognises: (start) => /avi[fs]/.test(brandsOf(start)),
  read: readAvif,
  encode: encodeAvif,
  bitDepths: [8, 10, 12],
  colours: ['rgb'],
  holdsAlpha: true,
  holdsIptc: false,
  holdsDensity: false,
  maxSide: 16_384,
});
