import type { Size } from '../../core/image/planes.ts';
import { decodePixels, encodePixels, photoLayout } from '../codecs/pixels.ts';
import type { Decoder, Order } from '../image/format.ts';
import { checkPlaneSize } from '../image/limits.ts';
import type { Metadata, Samples } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { hasMark, latin1, lengthOf, padToEven, uintLE } from '../io/bytes.ts';
import { animated, cutShort, damaged, STALE_CREDENTIALS } from '../io/problems.ts';
import {
  densityOf,
  descriptionOf,
  orientationOf,
  parseExif,
  withoutExifPrefix,
} from '../metadata/exif.ts';
import { photoFormat } from '../photos/photo-format.ts';

interface Chunk {
  readonly type: string;
  readonly data: Buffer;
}

interface WebpParts {
  readonly chunks: readonly Chunk[];
}

const QUALITY = 95;
const IMAGE_TYPES = ['ALPH', 'VP8 ', 'VP8L'];

/** The bits by which the header announces these chunks, and an alpha channel. */
const FLAGS: Partial<Record<string, number>> = { ICCP: 0x20, EXIF: 0x08, 'XMP ': 0x04 };
const ALPHA_FLAG = 0x10;

function splitWebp(file: Buffer): Chunk[] {
  const end = 8 + file.readUInt32LE(4);
  if (end > file.length) throw cutShort();
  const chunks: Chunk[] = [];
  for (let at = 12; at + 8 <= end;) {
    const length = file.readUInt32LE(at + 4);
    if (at + 8 + length > end) throw damaged('its chunks are out of step');
    chunks.push({
      type: file.toString('latin1', at, at + 4),
      data: file.subarray(at + 8, at + 8 + length),
    });
    at += 8 + padToEven(length);
  }
  return chunks;
}

function find(chunks: readonly Chunk[], type: string): Buffer | undefined {
  return chunks.find((chunk) => chunk.type === type)?.data;
}

function readHeader(chunks: readonly Chunk[]): Size & { hasAlpha: boolean } {
  const [lossy, lossless] = [find(chunks, 'VP8 '), find(chunks, 'VP8L')];
  if (lossy) {
    const [width, height] = [6, 8].map((at) => lossy.readUInt16LE(at) & 0x3fff);
    return { width, height, hasAlpha: find(chunks, 'ALPH') !== undefined };
  }
  if (!lossless) throw damaged('it holds no picture');
  const fields = lossless.readUInt32LE(1);
  return {
    width: (fields & 0x3fff) + 1,
    height: ((fields >> 14) & 0x3fff) + 1,
    hasAlpha: ((fields >> 28) & 1) === 1,
  };
}

function joinWebp(image: readonly Chunk[], metadata: readonly Chunk[]): Buffer[] {
  const { width, height, hasAlpha } = readHeader(image);
  const flags = metadata.reduce(
    (all, { type }) => all | (FLAGS[type] ?? 0),
    hasAlpha ? ALPHA_FLAG : 0,
  );
  const header = {
    type: 'VP8X',
    data: Buffer.concat([uintLE(flags, 4), uintLE(width - 1, 3), uintLE(height - 1, 3)]),
  };
  const isProfile = ({ type }: Chunk): boolean => type === 'ICCP';
  const chunks = [
    header,
    ...metadata.filter(isProfile),
    ...image,
    ...metadata.filter((chunk) => !isProfile(chunk)),
  ];
  const parts = chunks.flatMap(({ type, data }) => [
    latin1(type),
    uintLE(data.length, 4),
    data,
    Buffer.alloc(data.length % 2),
  ]);
  return [latin1('RIFF'), uintLE(4 + lengthOf(parts), 4), latin1('WEBP'), ...parts];
}

function isImage({ type }: Chunk): boolean {
  return IMAGE_TYPES.includes(type);
}

async function readWebp(file: Buffer): Promise<Decoder<WebpParts>> {
  const chunks = splitWebp(file);
  if (find(chunks, 'ANMF')) throw animated();
  const stored = find(chunks, 'EXIF');
  const exif = stored && withoutExifPrefix(stored);
  const tags = await parseExif(exif);
  const layout = photoLayout({
    format: 'webp',
    ...readHeader(chunks),
    colour: 'rgb',
    bits: 8,
    orientation: orientationOf(tags),
  });
  checkPlaneSize(layout);
  const kept = chunks.filter((chunk) => !isImage(chunk) && !['VP8X', 'C2PA'].includes(chunk.type));
  return {
    layout,
    metadata: {
      icc: find(chunks, 'ICCP'),
      exif,
      xmp: find(chunks, 'XMP '),
      description: descriptionOf(tags),
      density: densityOf(tags),
      channels: [],
    },
    origin: {
      lossy: find(chunks, 'VP8 ') !== undefined,
      losses: find(chunks, 'C2PA') ? [STALE_CREDENTIALS] : [],
      extras: kept.some(({ type }) => !FLAGS[type]) ? ["a program's own chunks"] : [],
      parts: { chunks: kept },
    },
    readPlane: () => decodePixels(Buffer.concat(joinWebp(chunks.filter(isImage), [])), layout),
  };
}

function chunksFor({ icc, exif, xmp }: Metadata): Chunk[] {
  const blocks = Object.entries({ ICCP: icc, EXIF: exif, 'XMP ': xmp });
  return blocks.flatMap(([type, block]) => (block ? [{ type, data: bytesOf(block) }] : []));
}

async function encodeWebp(
  samples: Samples,
  { layout, metadata, origin, signal, quality }: Order<WebpParts>,
): Promise<Buffer[]> {
  const options =
    origin.lossy || quality
      ? { quality: quality ?? QUALITY, smartSubsample: true }
      : { lossless: true };
  const bare = await encodePixels(samples, { layout, signal }, { ...options, exact: true });
  return joinWebp(splitWebp(bare).filter(isImage), origin.parts?.chunks ?? chunksFor(metadata));
}

export const webp = photoFormat({
  id: 'webp',
  name: 'WebP',
  extensions: ['.webp'],
  recognises: (start) => hasMark(start, 'WEBPVP8', 8),
  read: readWebp,
  encode: encodeWebp,
  hasQuality: true,
  bitDepths: [8],
  colours: ['rgb'],
  holdsAlpha: true,
  holdsIptc: false,
  holdsDensity: false,
  maxSide: 16_383,
});
