import { decodePixels, encodePixels, photoLayout, sharpTasks } from '../codecs/pixels.ts';
import {
  colourProperty,
  type HeifImage,
  readHeifImage,
  turnsFor,
  withAlphaOf,
  XMP_TYPE,
} from '../heif/image.ts';
import { findBox, type Item, type Property } from '../heif/items.ts';
import { parseHeif } from '../heif/read.ts';
import { serialiseHeif } from '../heif/write.ts';
import type { Decoder, Order } from '../image/format.ts';
import type { Layout, Metadata, Samples } from '../image/picture.ts';
import { latin1 } from '../io/bytes.ts';
import { brandsOf } from '../io/foreign.ts';
import { photoFormat } from '../photos/photo-format.ts';

interface AvifParts {
  /** The primaries and the transfer curve, as two codes of two bytes. HDR is declared here. */
  readonly colourCodes?: Buffer;
  readonly properties: readonly Property[];
}

const QUALITY = 90;
const EFFORT = 3;

/** Light levels, the mastering display, the viewing light and the pixels' shape. */
const KEPT_PROPERTIES = ['clli', 'mdcv', 'cclv', 'amve', 'pasp'];

async function readLayout({ bare, own, orientation }: HeifImage): Promise<Layout> {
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
    orientation,
  });
}

async function readAvif(file: Buffer): Promise<Decoder<AvifParts>> {
  const image = await readHeifImage(file);
  const { bare, primary, metadata, origin, colourCodes } = image;
  const layout = withAlphaOf(image, await readLayout(image));
  const properties = primary.properties.filter(({ type }) => KEPT_PROPERTIES.includes(type));
  return {
    layout,
    metadata,
    origin: { ...origin, parts: { colourCodes, properties } },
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
  const { layout, metadata, origin, quality } = order;
  // The encoder has one quality for colour and alpha, and alpha must not change.
  const lossless = !(origin.lossy || quality) || layout.alpha !== 'none';
  if (lossless && quality)
    order.warn('An AVIF with alpha is written without loss, whatever the quality.');
  const bitdepth = layout.sampleType.bits as 8 | 10 | 12;
  const options = {
    lossless,
    bitdepth,
    quality: quality ?? QUALITY,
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
  hasQuality: true,
  bitDepths: [8, 10, 12],
  colours: ['rgb'],
  holdsAlpha: true,
  holdsIptc: false,
  holdsDensity: false,
  maxSide: 16_384,
});
