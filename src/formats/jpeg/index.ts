import { decodePixels, encodePixels, photoLayout } from '../codecs/pixels.ts';
import type { Decoder, Order } from '../image/format.ts';
import { checkClaim, checkPlaneSize, JPEG_EXPANSION } from '../image/limits.ts';
import type { Samples } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { hasMark, lengthOf } from '../io/bytes.ts';
import {
  cutShort,
  damaged,
  STALE_CREDENTIALS,
  unlessDamaged,
  unsupported,
} from '../io/problems.ts';
import { densityOf, descriptionOf, orientationOf, parseExif } from '../metadata/exif.ts';
import { PHOTOSHOP_PATHS } from '../metadata/photoshop.ts';
import { packUints, readUint } from '../metadata/tags.ts';
import { photoFormat } from '../photos/photo-format.ts';
import { KIND, readMetadata, resourcesOf, segmentsFor } from './metadata.ts';
import {
  END,
  isFrameHeader,
  isMetadata,
  isOfKind,
  type Kind,
  type Segment,
  serialiseSegment,
  splitJpeg,
  START,
  type StoredSegment,
} from './segments.ts';

interface JpegParts {
  readonly segments: readonly StoredSegment[];
  readonly progressive: boolean;
  /** Whatever follows the picture, and where it began. */
  readonly trailer: Buffer;
  readonly trailerOffset: number;
}

const UNCLOSED = 'The source lacks its end marker, but the whole picture could be read.';

const QUALITY = 97;
const COLOURS = { 1: 'grey', 3: 'rgb', 4: 'cmyk' } as const;

/** The frame headers of sequential and of progressive pictures. */
const [SEQUENTIAL, PROGRESSIVE] = [
  [0xc0, 0xc1, 0xc9],
  [0xc2, 0xca],
];

/** The tag of the picture index that lists each picture's length and offset, in 16 bytes each. */
const PICTURE_LIST = 0xb002;

/** The segments that a decoder needs, with the metadata of the given kinds. */
function coding(file: Buffer, segments: readonly StoredSegment[], ...kinds: Kind[]): Buffer[] {
  const needed = segments.filter(
    (each) => !isMetadata(each) || kinds.some((kind) => isOfKind(each, kind)),
  );
  return needed.map(({ start, end }) => file.subarray(start, end));
}

/** sharp overlooks a cut in the last rows. But if nothing is missing, what follows has no effect. */
async function needsNoMore(decode: (...padding: Buffer[]) => Promise<Samples>): Promise<boolean> {
  const plain = await unlessDamaged(() => decode());
  const padded = plain && (await unlessDamaged(() => decode(Buffer.alloc(64, 0xa5))));
  return plain !== undefined && padded !== undefined && bytesOf(plain).equals(bytesOf(padded));
}

async function readJpeg(file: Buffer): Promise<Decoder<JpegParts>> {
  const { segments, end, isClosed } = splitJpeg(file);
  const frame = segments.find(isFrameHeader);
  if (!frame) throw damaged('it has no header');
  const [bits, components] = [frame.data.readUInt8(0), frame.data.readUInt8(5)];
  if (bits !== 8) throw unsupported(`a ${bits}-bit JPEG`);
  if (![...SEQUENTIAL, ...PROGRESSIVE].includes(frame.marker))
    throw unsupported('a lossless or hierarchical JPEG');
  if (!(components in COLOURS)) throw unsupported(`a JPEG with ${components} channels`);

  const metadata = readMetadata(segments);
  const exif = await parseExif(metadata.exif);
  const layout = photoLayout({
    format: 'jpeg',
    width: frame.data.readUInt16BE(3),
    height: frame.data.readUInt16BE(1),
    colour: COLOURS[components as keyof typeof COLOURS],
    bits,
    hasAlpha: false,
    orientation: orientationOf(exif),
  });
  checkPlaneSize(layout);
  checkClaim(layout.width * layout.height, end * JPEG_EXPANSION);

  const coded = coding(file, segments, KIND.jfif, KIND.adobe);
  const decode = (...padding: Buffer[]): Promise<Samples> =>
    decodePixels(Buffer.concat([START, ...coded, ...padding, END]), layout);
  if (!isClosed && !(await needsNoMore(decode))) throw cutShort();

  const has = (kind: Kind): boolean => segments.some((each) => isOfKind(each, kind));
  const description = descriptionOf(exif) ?? metadata.description;
  const trailer = file.subarray(end);
  const extras = [
    trailer.some((byte) => byte !== 0) &&
      'what follows the picture (a gain map, previews or a video)',
    has(KIND.extendedXmp) && 'the extended XMP',
    has(KIND.comment) && description !== metadata.description && 'the comment',
    resourcesOf(segments).hasPaths && PHOTOSHOP_PATHS,
    segments.some(
      (each) => isMetadata(each) && !Object.values(KIND).some((kind) => isOfKind(each, kind)),
    ) && "the maker's own segments",
  ];
  return {
    layout,
    metadata: { ...metadata, description, density: densityOf(exif) ?? metadata.density },
    origin: {
      lossy: true,
      losses: [
        ...(has(KIND.credentials) ? [STALE_CREDENTIALS] : []),
        ...(isClosed ? [] : [UNCLOSED]),
      ],
      // A copy would be as faulty as the source.
      ...(!isClosed && { fileHolding: () => undefined }),
      extras: extras.filter((extra) => extra !== false),
      parts: {
        segments: segments.filter(
          (each) =>
            isMetadata(each) && !isOfKind(each, KIND.adobe) && !isOfKind(each, KIND.credentials),
        ),
        progressive: PROGRESSIVE.includes(frame.marker),
        trailer,
        trailerOffset: end,
      },
    },
    readPlane: () => decode(),
  };
}

/** Points the index of a gain map or preview at where these now lie. Changes `parts` in place. */
async function mendPictureIndex(
  parts: Buffer[],
  { segments, trailerOffset }: JpegParts,
): Promise<void> {
  const at = segments.findIndex((each) => isOfKind(each, KIND.pictureIndex));
  if (at < 0) return;
  // Offsets count from here: after the marker, the length and the name.
  const index = parts[at + 1].subarray(8);
  const directory = await parseExif(index);
  const list = directory?.find(PICTURE_LIST)?.bytes;
  if (!directory || !list) return;
  const shift = lengthOf(parts.slice(at + 1)) - (trailerOffset - segments[at].start);
  for (let entry = 0; entry + 16 <= list.length; entry += 16) {
    const offset = readUint(list, entry + 8, 4, directory.littleEndian);
    const [field, value] = offset === 0 ? [4, lengthOf(parts)] : [8, (offset + shift) >>> 0];
    packUints([value], 4, directory.littleEndian).copy(list, entry + field);
  }
}

async function encodeJpeg(samples: Samples, order: Order<JpegParts>): Promise<Buffer[]> {
  const source = order.origin.parts;
  const options = {
    quality: order.quality ?? QUALITY,
    chromaSubsampling: '4:4:4',
    progressive: source?.progressive ?? false,
  };
  const bare = await encodePixels(samples, order, options);
  const metadata: readonly Segment[] = source?.segments ?? segmentsFor(order);
  const parts = [
    START,
    ...metadata.map(serialiseSegment),
    ...coding(bare, splitJpeg(bare).segments, KIND.adobe),
    END,
  ];
  if (!source) return parts;
  await mendPictureIndex(parts, source);
  return [...parts, source.trailer];
}

export const jpeg = photoFormat({
  id: 'jpeg',
  name: 'JPEG',
  extensions: ['.jpg', '.jpeg', '.jpe', '.jfif'],
  recognises: (start) => hasMark(start, '\xff\xd8\xff'),
  read: readJpeg,
  encode: encodeJpeg,
  hasQuality: true,
  bitDepths: [8],
  colours: ['grey', 'rgb', 'cmyk'],
  holdsAlpha: false,
  holdsIptc: true,
  holdsDensity: true,
  maxSide: 65_500,
  isAlwaysLossy: true,
});
