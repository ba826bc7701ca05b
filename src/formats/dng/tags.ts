import { indices } from '../../core/image/statistics.ts';
import type { Sensor } from '../../core/raw/sensor.ts';
import type { Metadata } from '../image/picture.ts';
import { Directory } from '../metadata/directory.ts';
import { DNG, LOSSY_JPEG, withReals } from '../metadata/dng.ts';
import { anchoredMakerNote } from '../metadata/serialise.ts';
import { PHOTOMETRIC, TAG, TYPE } from '../metadata/tags.ts';
import type { DngParts, SensorFrame } from './parts.ts';

export const SOFTWARE = 'Kindred';

const D65 = 21;

const XYZ_TO_SRGB = [
  3.2404542, -1.5371385, -0.4985314, -0.969266, 1.8760108, 0.041556, 0.0556434, -0.2040259,
  1.0572252,
];

/** How a mosaic's samples are to be read. */
const FRAME_TAGS: readonly number[] = [
  DNG.patternSize,
  DNG.pattern,
  DNG.planeColours,
  DNG.patternLayout,
  DNG.blackSize,
  DNG.black,
  DNG.blackByColumn,
  DNG.blackByRow,
  DNG.white,
  DNG.cropOrigin,
  DNG.cropSize,
  DNG.greenSplit,
  DNG.activeArea,
  DNG.maskedAreas,
  DNG.opcodesAsStored,
  DNG.opcodesWhenLinear,
];

/**
 * What holds however the samples are stored: with the lens corrections, ChromaBlurRadius,
 * AntiAliasStrength, BestQualityScale, DefaultUserCrop and ProfileGainTableMap.
 */
const IMAGE_TAGS = [DNG.defaultScale, DNG.opcodesWhenDemosaiced, 50737, 50738, 50780, 51125, 52525];

/**
 * Of the source's samples and previews: their identity and digests, the tile digests, the previews'
 * records, a copy of the original, and profiles that point elsewhere in the file.
 */
const STALE_TAGS = [
  50781,
  50972,
  51111,
  50975,
  52547,
  50966,
  50967,
  50968,
  50969,
  50970,
  50971,
  50828,
  50973,
  50933,
  TAG.contentCredentials,
];

/** Of TIFF's own tags, a DNG's first directory passes on the description, dates and credits. */
const DESCRIBING_TAGS = [TAG.description, 271, 272, 306, 315, TAG.xmp];
const FIRST_PRIVATE_TAG = 18246;

function inverse(matrix: readonly number[]): number[] {
  const at = (row: number, column: number): number => matrix[3 * (row % 3) + (column % 3)];
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) -
    at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = indices(3).reduce(
    (sum, column) => sum + at(0, column) * cofactor(0, column),
    0,
  );
  return indices(9).map((entry) => cofactor(entry % 3, Math.floor(entry / 3)) / determinant);
}

/** From XYZ to the camera's colours, such that a converter comes back to `toSrgb`. */
function colourMatrixOf({ toSrgb }: Sensor, daylight: readonly number[]): number[] {
  const fromSrgb = inverse(toSrgb);
  return indices(9).map((entry) => {
    const [row, column] = [Math.floor(entry / 3), entry % 3];
    const terms = indices(3).map((at) => fromSrgb[3 * row + at] * XYZ_TO_SRGB[3 * at + column]);
    return (terms[0] + terms[1] + terms[2]) / daylight[row];
  });
}

function withVersions(directory: Directory, backward: number): Directory {
  return directory
    .withBytes(DNG.version, TYPE.byte, Buffer.of(1, 4, 0, 0))
    .withBytes(DNG.backwardVersion, TYPE.byte, Buffer.of(1, backward, 0, 0));
}

function keptFirstTags(
  { first, sensor }: NonNullable<DngParts['dng']>,
  warn: (sentence: string) => void,
): Directory {
  const dropped = [
    ...FRAME_TAGS,
    ...IMAGE_TAGS,
    ...STALE_TAGS,
    DNG.linearisation,
    DNG.noiseProfile,
  ];
  let tags = first.filter(
    ({ code }) =>
      DESCRIBING_TAGS.includes(code) || (code >= FIRST_PRIVATE_TAG && !dropped.includes(code)),
  );
  const exif = tags.find(TAG.exifDirectory);
  if (exif && anchoredMakerNote(tags)) {
    warn("The maker's note was not kept, since it cannot be moved.");
    tags = tags.with({ ...exif, child: exif.child?.without(TAG.makerNote) });
  }
  // Lossless JPEG of 16 bits was defined anew in version 1.1.
  const isOld = (tags.numbers(DNG.backwardVersion)[1] ?? tags.numbers(DNG.version)[1]) < 1;
  return isOld ? withVersions(tags, sensor.has(DNG.opcodesWhenDemosaiced) ? 3 : 1) : tags;
}

/** The camera, its colours and the exposure: a DNG's own tags, or else what LibRaw knows. */
export function firstTags(
  parts: DngParts | undefined,
  {
    sensor,
    exif,
    metadata,
    warn,
  }: { sensor: Sensor; exif: Directory; metadata: Metadata; warn: (sentence: string) => void },
): Directory {
  if (parts?.dng) return keptFirstTags(parts.dng, warn);
  const camera = parts?.camera ?? exif.texts(DNG.model)[0] ?? 'Unknown';
  let tags = withVersions(exif, 1).withText(DNG.uniqueModel, camera);
  if (metadata.xmp) tags = tags.withBytes(TAG.xmp, TYPE.byte, Buffer.from(metadata.xmp));
  if (sensor.balance.length === 1) return tags;
  const matrix = colourMatrixOf(sensor, parts?.daylight ?? sensor.balance);
  tags = withReals(tags, DNG.colourMatrix, matrix, { isSigned: true });
  tags = withReals(
    tags,
    DNG.neutral,
    sensor.balance.map((factor) => 1 / factor),
  );
  return tags.withShorts(DNG.illuminant, D65);
}

function imageTags(parts: DngParts | undefined, littleEndian: boolean): Directory {
  const { dng, crop, aspect = 1 } = parts ?? {};
  let tags =
    dng?.sensor.filter(({ code }) => IMAGE_TAGS.includes(code)) ?? new Directory(littleEndian);
  if (!dng && aspect !== 1)
    tags = withReals(tags, DNG.defaultScale, aspect > 1 ? [aspect, 1] : [1, 1 / aspect]);
  if (!crop) return tags;
  return tags
    .withNumbers(DNG.cropOrigin, TYPE.long, [crop.x, crop.y])
    .withNumbers(DNG.cropSize, TYPE.long, [crop.width, crop.height]);
}

/** For the image, with every colour at every pixel. LibRaw misjudges its white unless black is 0. */
export function linearTags(
  parts: DngParts | undefined,
  sensor: Sensor,
  littleEndian: boolean,
): Directory {
  const each = (level: number): number[] => sensor.balance.map(() => level);
  const source = parts?.dng?.sensor;
  // A lossy DNG's opcodes bring its samples back from 8 bits, which LibRaw has done.
  const opcodes =
    source?.number(TAG.compression) !== LOSSY_JPEG && source?.find(DNG.opcodesWhenLinear);
  return imageTags(parts, littleEndian)
    .with(...(opcodes ? [opcodes] : []))
    .withShorts(TAG.photometric, PHOTOMETRIC.linearRaw)
    .withShorts(DNG.blackSize, 1, 1)
    .withShorts(DNG.black, ...each(0))
    .withShorts(DNG.white, ...each(sensor.white - sensor.black));
}

function frameTags(tags: Directory, { image, pattern, blacks, white }: SensorFrame): Directory {
  const area = [image.y, image.x, image.y + image.height, image.x + image.width];
  const { size = 0, colours = [] } = pattern ?? {};
  return withReals(tags, DNG.black, blacks.values)
    .withShorts(DNG.blackSize, blacks.height, blacks.width)
    .withShorts(DNG.white, white)
    .withShorts(DNG.patternSize, size, size)
    .withBytes(DNG.pattern, TYPE.byte, Buffer.from(colours))
    .withNumbers(DNG.activeArea, TYPE.long, area);
}

/** For the whole frame, as the camera stored it. */
export function mosaicTags(parts: DngParts, littleEndian: boolean): Directory {
  const tags = imageTags(parts, littleEndian).withShorts(
    TAG.photometric,
    PHOTOMETRIC.colourFilterArray,
  );
  const source = parts.dng?.sensor;
  const stated = source?.tags.filter(({ code }) => FRAME_TAGS.includes(code)) ?? [];
  // LibRaw turns floats into whole numbers, with levels of its own.
  const isFloat = source?.number(TAG.sampleFormat) === 3;
  return source && !isFloat ? tags.with(...stated) : frameTags(tags.with(...stated), parts.frame);
}
