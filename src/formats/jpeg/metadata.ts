import { createHash } from 'node:crypto';
import type { Order } from '../image/format.ts';
import type { Metadata } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { decodeText, latin1, uintBE } from '../io/bytes.ts';
import { EXIF_PREFIX } from '../metadata/exif.ts';
import { iptcAsResource, readResources, type Resources } from '../metadata/photoshop.ts';
import {
  COMMENT,
  contentsOf,
  type Kind,
  MAX_SEGMENT_BYTES,
  type Segment,
  segmentOf,
} from './segments.ts';

export const KIND = {
  jfif: [0xe0, 'JFIF\0'],
  exif: [0xe1, EXIF_PREFIX],
  xmp: [0xe1, 'http://ns.adobe.com/xap/1.0/\0'],
  extendedXmp: [0xe1, 'http://ns.adobe.com/xmp/extension/\0'],
  icc: [0xe2, 'ICC_PROFILE\0'],
  pictureIndex: [0xe2, 'MPF\0'],
  credentials: [0xeb, 'JP'],
  photoshop: [0xed, 'Photoshop 3.0\0'],
  adobe: [0xee, 'Adobe'],
  comment: [COMMENT, ''],
} as const satisfies Record<string, Kind>;

/** Leaves room in a segment for its name and numbering. */
const PIECE_BYTES = 65_400;

export function resourcesOf(segments: readonly Segment[]): Resources {
  return readResources(Buffer.concat(contentsOf(segments, KIND.photoshop)));
}

export function readMetadata(segments: readonly Segment[]): Metadata {
  const [[jfif], [exif], [xmp], [comment]] = [KIND.jfif, KIND.exif, KIND.xmp, KIND.comment].map(
    (kind) => contentsOf(segments, kind),
  );
  // Each piece of the profile begins with its number and the number of pieces.
  const profile = contentsOf(segments, KIND.icc)
    .sort((a, b) => a[0] - b[0])
    .map((piece) => piece.subarray(2));
  const scale = jfif?.length >= 7 && { 1: 1, 2: 2.54 }[jfif[2]];
  const [x, y] = scale ? [3, 5].map((at) => jfif.readUInt16BE(at) * scale) : [];
  return {
    icc: profile.length > 0 ? Buffer.concat(profile) : undefined,
    exif,
    xmp,
    iptc: resourcesOf(segments).iptc,
    description: comment && decodeText(comment),
    density: x && y ? { x, y } : undefined,
    channels: [],
  };
}

function inPieces(block: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(block.length / PIECE_BYTES) }, (_, index) =>
    block.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
  );
}

/** A packet that is too long for one segment becomes Adobe's "extended XMP". */
function xmpSegments(xmp: Uint8Array): Segment[] {
  const whole = segmentOf(KIND.xmp, xmp);
  if (whole.data.length <= MAX_SEGMENT_BYTES) return [whole];
  const body = latin1(
    bytesOf(xmp)
      .toString('latin1')
      .replace(/<\?xpacket [^<>]*>/g, '')
      .trim(),
  );
  if (body.length <= PIECE_BYTES) return [segmentOf(KIND.xmp, body)];
  const digest = createHash('md5').update(body).digest('hex').toUpperCase();
  const pointer =
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
    `<rdf:Description rdf:about="" xmlns:xmpNote="http://ns.adobe.com/xmp/note/" xmpNote:HasExtendedXMP="${digest}"/>` +
    '</rdf:RDF></x:xmpmeta>';
  const pieces = inPieces(body).map((piece, index) =>
    segmentOf(
      KIND.extendedXmp,
      latin1(digest),
      uintBE(body.length, 4),
      uintBE(index * PIECE_BYTES, 4),
      piece,
    ),
  );
  return [segmentOf(KIND.xmp, latin1(pointer)), ...pieces];
}

function jfifSegment(density: Metadata['density']): Segment {
  const { x = 1, y = 1 } = density ?? {};
  const steps = [x, y].map((perInch) => uintBE(Math.min(Math.round(perInch) || 1, 0xffff), 2));
  return segmentOf(KIND.jfif, Buffer.of(1, 2, density ? 1 : 0), ...steps, Buffer.alloc(2));
}

/** For a picture that was no JPEG. */
export function segmentsFor({ layout, metadata, warn }: Order): Segment[] {
  const { icc, exif, xmp, iptc, density } = metadata;
  const segments = layout.colour === 'cmyk' ? [] : [jfifSegment(density)];
  const camera = exif && segmentOf(KIND.exif, exif);
  if (camera && camera.data.length > MAX_SEGMENT_BYTES)
    warn('The EXIF is too long for JPEG, and was not kept.');
  else if (camera) segments.push(camera);
  if (xmp) segments.push(...xmpSegments(xmp));
  const profile = icc ? inPieces(icc) : [];
  if (profile.length > 255) warn('The ICC profile is too long for JPEG, and was not kept.');
  else
    segments.push(
      ...profile.map((piece, index) =>
        segmentOf(KIND.icc, Buffer.of(index + 1, profile.length), piece),
      ),
    );
  if (iptc)
    segments.push(
      ...inPieces(iptcAsResource(iptc)).map((piece) => segmentOf(KIND.photoshop, piece)),
    );
  return segments;
}
