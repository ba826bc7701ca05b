import type { Metadata, Origin } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { STALE_CREDENTIALS } from '../io/problems.ts';
import type { Directory, Tag } from '../metadata/directory.ts';
import { densityOf, descriptionOf, makerNoteFitsExif, serialiseExif } from '../metadata/exif.ts';
import { PHOTOSHOP_PATHS, readResources } from '../metadata/photoshop.ts';
import { TAG, TYPE } from '../metadata/tags.ts';
import { COLOUR_TAGS } from './colour.ts';
import { STORAGE_TAGS } from './storage-tags.ts';

const RESOLUTION_TAGS: readonly number[] = [TAG.xResolution, TAG.yResolution, TAG.resolutionUnit];

/** The tags that EXIF shares with TIFF. */
const EXIF_TAGS: readonly number[] = [
  ...RESOLUTION_TAGS,
  TAG.description,
  TAG.orientation,
  TAG.exifDirectory,
  TAG.gpsDirectory,
  // Document, make, model, transfer function, software, date, artist, computer, white, primaries.
  ...[269, 271, 272, 301, 305, 306, 315, 316, 318, 319],
  // Copyright, and the rating, title, comment, author, keywords and subject of Windows.
  ...[33432, 18246, 18249, 40091, 40092, 40093, 40094, 40095],
];

export const METAMORPH_TAGS: readonly number[] = [
  TAG.metaMorphSettings,
  TAG.metaMorphPlanes,
  TAG.metaMorphWavelengths,
  TAG.metaMorphPositions,
];

const METAMORPH_LOSS = "MetaMorph's own tags (calibration, stage positions, times) were not kept.";

/** Tags that cannot be copied, because they point elsewhere or vouch for the old samples. */
const UNCOPIED: Record<number, string | undefined> = {
  [TAG.freeOffsets]: undefined,
  [TAG.freeByteCounts]: undefined,
  [TAG.subDirectories]: 'The reduced copies of the picture (thumbnail or pyramid) were not kept.',
  [TAG.oldJpegOffset]: 'A JPEG preview was not kept.',
  [TAG.oldJpegByteCount]: undefined,
  [TAG.photoshopLayers]: "Photoshop's layers were not kept: the result is the flattened picture.",
  [TAG.contentCredentials]: STALE_CREDENTIALS,
  [TAG.olympusSis]: "Olympus's own metadata was not kept.",
  ...Object.fromEntries(METAMORPH_TAGS.map((code) => [code, METAMORPH_LOSS])),
};

/** What another format says in its own way, or has no need of. */
const TRANSLATED: readonly number[] = [
  ...STORAGE_TAGS,
  ...EXIF_TAGS,
  ...COLOUR_TAGS,
  TAG.subfileType,
  TAG.pageNumber,
  TAG.jpegTables,
  TAG.icc,
  TAG.xmp,
  TAG.iptc,
  TAG.photoshop,
];

export function isCopyable({ code }: Tag): boolean {
  return !(code in UNCOPIED);
}

export function copyableTags(directory: Directory, warn: (sentence: string) => void): Directory {
  return directory.filter((tag) => {
    const loss = UNCOPIED[tag.code];
    if (loss) warn(loss);
    return isCopyable(tag);
  });
}

/** In a `described` file the description is a dialect's, and no caption. */
export function readTags(
  directory: Directory,
  described: boolean,
): { metadata: Partial<Metadata> } & Omit<Origin, 'lossy'> {
  const shared = exifTagsOf(
    described ? directory.without(TAG.description, ...RESOLUTION_TAGS) : directory,
  );
  const resources = readResources(directory.find(TAG.photoshop)?.bytes ?? Buffer.alloc(0));
  const metadata = {
    icc: directory.find(TAG.icc)?.bytes,
    exif:
      shared.without(...RESOLUTION_TAGS, TAG.orientation).tags.length > 0
        ? serialiseExif(shared)
        : undefined,
    xmp: directory.find(TAG.xmp)?.bytes,
    iptc: directory.find(TAG.iptc)?.bytes ?? resources.iptc,
    description: descriptionOf(shared),
    density: densityOf(shared),
  };
  const losses: string[] = [];
  const others = copyableTags(directory, (sentence) => losses.push(sentence))
    .without(...TRANSLATED)
    .tags.map(({ code }) => code);
  const extras = [
    others.length > 0 && `TIFF tags ${others.join(', ')}`,
    resources.hasPaths && PHOTOSHOP_PATHS,
    !makerNoteFitsExif(directory) && "the camera maker's note",
  ].filter((extra) => extra !== false);
  return { metadata, losses, extras };
}

function exifTagsOf(directory: Directory): Directory {
  return directory.filter(({ code }) => EXIF_TAGS.includes(code));
}

export function withBlocks(directory: Directory, { icc, xmp, iptc, density }: Metadata): Directory {
  let result = directory;
  if (icc) result = result.withBytes(TAG.icc, TYPE.undefined, bytesOf(icc));
  if (xmp) result = result.withBytes(TAG.xmp, TYPE.byte, bytesOf(xmp));
  if (iptc) result = result.withBytes(TAG.iptc, TYPE.undefined, bytesOf(iptc));
  if (density && !densityOf(result)) {
    result = result
      .withRatio(TAG.xResolution, density.x)
      .withRatio(TAG.yResolution, density.y)
      .withShorts(TAG.resolutionUnit, 2);
  }
  return result;
}

export function damagedTag(code: number): string {
  const name = code === TAG.exifDirectory ? 'The EXIF' : `Tag ${code}`;
  return `${name} is damaged in the source, and was not kept.`;
}
