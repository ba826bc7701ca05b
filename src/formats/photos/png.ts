import { decodeText, hasMark, uintBE } from '../bytes.ts';
import { descriptionOf, orientationOf, parseExif, withoutExifPrefix } from '../exif.ts';
import { inflateAtMost } from '../inflate.ts';
import { checkClaim, checkPlaneSize, DEFLATE_EXPANSION } from '../limits.ts';
import { iptcAsResource, readResources } from '../photoshop.ts';
import type { Decoder, Metadata, Order, Origin, Samples } from '../picture.ts';
import { animated, EXPANDED_PALETTE, STALE_CREDENTIALS } from '../problems.ts';
import { bytesOf } from '../samples.ts';
import { decodePixels, encodePixels, photoLayout } from './pixels.ts';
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
} from './png-chunks.ts';
import {
  COLOURED,
  type Header,
  INDEXED,
  readHeader,
  unpackedBytes,
  WITH_ALPHA,
} from './png-header.ts';

export interface PngParts {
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

function originOf(chunks: readonly Chunk[], header: Header, damage: readonly string[]): Origin {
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
    png: { chunks: kept, interlaced },
  };
}

export async function readPng(file: Buffer): Promise<Decoder> {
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

export async function encodePng(
  samples: Samples,
  { layout, metadata, origin }: Order,
): Promise<Buffer[]> {
  const { bits } = layout.sampleType;
  const packing = bits < 8 ? { colours: 2 ** bits, palette: false } : {};
  const bare = await encodePixels(samples, layout, (image) =>
    image.png({
      adaptiveFiltering: true,
      progressive: origin.png?.interlaced ?? false,
      ...packing,
    }),
  );
  const [header, ...data] = splitPng(bare).filter(({ type }) => !isAncillary(type));
  return joinPng([header, ...(origin.png?.chunks ?? chunksFor(metadata)), ...data]);
}
