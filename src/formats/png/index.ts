import { inflateAtMost } from '../codecs/inflate.ts';
import { decodePixels, encodePixels, photoLayout } from '../codecs/pixels.ts';
import type { Decoder, Order } from '../image/format.ts';
import { checkClaim, checkPlaneSize, DEFLATE_EXPANSION } from '../image/limits.ts';
import type { Metadata, Origin, Samples } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { decodeText, hasMark, uintBE } from '../io/bytes.ts';
import { animated, EXPANDED_PALETTE, STALE_CREDENTIALS } from '../io/problems.ts';
import { descriptionOf, orientationOf, parseExif, withoutExifPrefix } from '../metadata/exif.ts';
import { iptcAsResource, readResources } from '../metadata/photoshop.ts';
import { photoFormat } from '../photos/photo-format.ts';
import {
  type Chunk,
  contentOf,
  fromRawProfile,
  isAncillary,
  isText,
  joinPng,
  keywordOf,
  packedChunk,
  rawProfileChunk,
  splitPng,
  unicodeChunk,
} from './chunks.ts';
import { COLOURED, type Header, INDEXED, readHeader, unpackedBytes, WITH_ALPHA } from './header.ts';

interface PngParts {
  readonly chunks: readonly Chunk[];
  readonly interlaced: boolean;
}

const INCHES_PER_METRE = 1 / 0.0254;
const XMP_KEYWORD = 'XML:com.adobe.xmp';
const UNDERSTOOD_TEXT = /^(XML:com\.adobe\.xmp|Description|Raw profile type (exif|APP1|iptc|xmp))$/;

/** Of the chunks that PNG calls unsafe to copy, those that stay true of a cleaned picture. */
const STILL_TRUE = [
  'gAMA',
  'cHRM',
  'sRGB',
  'iCCP',
  'cICP',
  'mDCV',
  'cLLI',
  'tIME',
  'sPLT',
  'sCAL',
  'pCAL',
  'sTER',
];

/** These are true only for as long as the colour type stays. */
const TIED_TO_TYPE = ['sBIT', 'bKGD'];

/** These only serve the old encoding. */
const OBSOLETE = ['tRNS', 'hIST', 'iDOT', 'acTL', 'fcTL', 'dSIG', ...TIED_TO_TYPE];

function find(chunks: readonly Chunk[], type: string): Chunk | undefined {
  return chunks.find((chunk) => chunk.type === type);
}

function readMetadata(chunks: readonly Chunk[]): Metadata {
  const text = (keyword: string): Buffer | undefined => {
    const chunk = chunks.find((each) => isText(each) && keywordOf(each) === keyword);
    return chunk && contentOf(chunk);
  };
  const rawProfile = (name: string): Buffer | undefined =>
    fromRawProfile(text(`Raw profile type ${name}`));
  const profile = find(chunks, 'iCCP');
  const exif = find(chunks, 'eXIf')?.data ?? rawProfile('exif') ?? rawProfile('APP1');
  const iptc = rawProfile('iptc');
  const description = text('Description');
  const physical = find(chunks, 'pHYs')?.data;
  const [x, y] =
    physical?.[8] === 1 ? [0, 4].map((at) => physical.readUInt32BE(at) / INCHES_PER_METRE) : [];
  return {
    icc: profile && contentOf(profile),
    exif: exif && withoutExifPrefix(exif),
    xmp: text(XMP_KEYWORD) ?? rawProfile('xmp'),
    iptc: iptc && hasMark(iptc, '8BIM') ? readResources(iptc).iptc : iptc,
    description: description && decodeText(description),
    density: x && y ? { x, y } : undefined,
    channels: [],
  };
}

function originOf(
  chunks: readonly Chunk[],
  header: Header,
  damage: readonly string[],
): Origin<PngParts> {
  const { colourType, interlaced } = header;
  const hasKey = !(colourType & INDEXED) && find(chunks, 'tRNS') !== undefined;
  const keepsType = !(colourType & INDEXED) && !hasKey;
  const isKept = ({ type }: Chunk): boolean =>
    /[a-z]$/.test(type) || STILL_TRUE.includes(type) || (keepsType && TIED_TO_TYPE.includes(type));
  const ancillary = chunks.filter(({ type }) => isAncillary(type));
  const kept = ancillary.filter(isKept);
  const lost = ancillary.filter((chunk) => !isKept(chunk) && !OBSOLETE.includes(chunk.type));
  const colourChunks =
    find(kept, 'sRGB') || find(kept, 'iCCP') ? ['cICP'] : ['cICP', 'gAMA', 'cHRM'];
  return {
    lossy: false,
    losses: [
      ...damage,
      ...(colourType & INDEXED ? [EXPANDED_PALETTE] : []),
      ...(hasKey ? ['The transparent colour was replaced by an alpha channel.'] : []),
      ...lost.map(({ type }) =>
        type === 'caBX'
          ? STALE_CREDENTIALS
          : `The ${type} chunk describes the old samples, and was not kept.`,
      ),
    ],
    extras: [
      ...colourChunks
        .filter((type) => find(kept, type))
        .map((type) => `the colour space (${type})`),
      ...(kept.some((chunk) => isText(chunk) && !UNDERSTOOD_TEXT.test(keywordOf(chunk)))
        ? ["PNG's text"]
        : []),
      ...kept.filter(({ type }) => /^.[a-z]/.test(type)).map(({ type }) => `the ${type} chunk`),
    ],
    parts: { chunks: kept, interlaced },
  };
}

async function readPng(file: Buffer): Promise<Decoder<PngParts>> {
  const damage: string[] = [];
  const chunks = splitPng(file, (type) =>
    damage.push(`The ${type} chunk is damaged in the source, and was not kept.`),
  );
  const header = readHeader(chunks);
  const { width, height, bitDepth, colourType } = header;
  if ((find(chunks, 'acTL')?.data.readUInt32BE() ?? 0) > 1) throw animated();
  const hasAlpha = (colourType & WITH_ALPHA) !== 0 || find(chunks, 'tRNS') !== undefined;
  const metadata = readMetadata(chunks);
  const exif = await parseExif(metadata.exif);
  const layout = photoLayout({
    format: 'png',
    width,
    height,
    colour: colourType & COLOURED ? 'rgb' : 'grey',
    bits: colourType & INDEXED || hasAlpha ? Math.max(bitDepth, 8) : bitDepth,
    hasAlpha,
    orientation: orientationOf(exif),
  });
  checkPlaneSize(layout);
  checkClaim(unpackedBytes(header), file.length * DEFLATE_EXPANSION);

  const coding = chunks.filter(({ type }) => !isAncillary(type) || type === 'tRNS');
  return {
    layout,
    metadata: { ...metadata, description: metadata.description ?? descriptionOf(exif) },
    origin: originOf(chunks, header, damage),
    async readPlane() {
      // The decoder would unpack any surplus, and then drop it in silence.
      const data = chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data);
      await inflateAtMost(Buffer.concat(data), unpackedBytes(header));
      return decodePixels(Buffer.concat(joinPng(coding)), layout);
    },
  };
}

function chunksFor({ icc, exif, xmp, iptc, density }: Metadata): Chunk[] {
  const perMetre = (perInch: number): Buffer =>
    uintBE(Math.min(Math.round(perInch * INCHES_PER_METRE), 2 ** 31 - 1), 4);
  return [
    icc && packedChunk('iCCP', 'ICC profile', icc),
    density && {
      type: 'pHYs',
      data: Buffer.concat([perMetre(density.x), perMetre(density.y), Buffer.of(1)]),
    },
    exif && { type: 'eXIf', data: bytesOf(exif) },
    xmp && unicodeChunk(XMP_KEYWORD, xmp),
    iptc && rawProfileChunk('iptc', iptcAsResource(iptc)),
  ].filter((chunk) => chunk !== undefined);
}

async function encodePng(
  samples: Samples,
  { layout, metadata, origin, signal }: Order<PngParts>,
): Promise<Buffer[]> {
  const { bits } = layout.sampleType;
  const packing = bits < 8 ? { colours: 2 ** bits, palette: false } : {};
  const bare = await encodePixels(
    samples,
    { layout, signal },
    {
      adaptiveFiltering: true,
      progressive: origin.parts?.interlaced ?? false,
      ...packing,
    },
  );
  const [header, ...data] = splitPng(bare).filter(({ type }) => !isAncillary(type));
  return joinPng([header, ...(origin.parts?.chunks ?? chunksFor(metadata)), ...data]);
}

export const png = photoFormat({
  id: 'png',
  name: 'PNG',
  extensions: ['.png'],
  recognises: (start) => hasMark(start, '\x89PNG\r\n\x1a\n'),
  read: readPng,
  encode: encodePng,
  bitDepths: [1, 2, 4, 8, 16],
  colours: ['grey', 'rgb'],
  holdsAlpha: true,
  holdsIptc: true,
  holdsDensity: true,
  maxSide: 1_000_000,
});
