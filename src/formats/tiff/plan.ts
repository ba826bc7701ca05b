import { reorder } from '../image/axes.ts';
import type { Encoder, Order } from '../image/format.ts';
import type { Layout } from '../image/picture.ts';
import type { AtomicFile } from '../io/atomic-file.ts';
import { isOmeName } from '../io/file-names.ts';
import { FileProblem } from '../io/problems.ts';
import { Directory } from '../metadata/directory.ts';
import { parseExif } from '../metadata/exif.ts';
import { COMPRESSION, TAG } from '../metadata/tags.ts';
import { withColour } from './colour.ts';
import type { Positions } from './dialects/description.ts';
import { imageJCanHold, withImageJ } from './dialects/imagej.ts';
import { foldAxes, isExtraAxis } from './dialects/modulo.ts';
import { omeCanHold, omeKeepsDisplay, withOme } from './dialects/ome-write.ts';
import { withBlocks } from './metadata.ts';
import { PREDICTOR } from './packing.ts';
import { STORAGE_TAGS } from './storage-tags.ts';
import type { Storage } from './storage.ts';

/** A TIFF that is yet to be written. Its pages are counted by `position`. */
export interface TiffPlan {
  readonly storage: Storage;
  readonly big: boolean;
  /**
   * Whether the planes after the first have directories. Those of ImageJ's stacks, which must lie
   * in one piece, have them only while the file stays under 4 GB.
   */
  readonly directories: 'all' | 'under-4-gb' | 'first';
  readonly pageCount: number;
  /** Of each plane. Any other page is copied as it is. */
  readonly positions: Positions;
  /** The writer adds how and where a plane is stored. */
  tagsAt(position: number): Promise<Directory>;
  /** The stored chunks of a page that is no plane. */
  copyAt?(position: number): AsyncIterable<Uint8Array>;
}

export interface TiffParts {
  readonly positions: Positions;
  /** Whether planes of this layout can take the places of the source's. */
  suits(layout: Layout): boolean;
  /** The source over again, for a file of this name. */
  plan(fileName: string, order: Order): TiffPlan;
  /** Takes the place of `plan`, for a source whose every byte must stay where it is. */
  readonly overlay?: (result: AtomicFile, order: Order) => Encoder;
}

/** One uncompressed strip, which every reader understands. */
export function plainStorage(layout: Layout, littleEndian: boolean): Storage {
  const { width, height, samplesPerPixel, sampleType } = layout;
  return {
    width,
    height,
    samplesPerPixel,
    sampleType,
    littleEndian,
    compression: COMPRESSION.none,
    predictor: PREDICTOR.none,
    planar: false,
    tiled: false,
    chunkWidth: width,
    chunkHeight: height,
  };
}

function chooseDialect(
  fileName: string,
  { layout, metadata }: Order,
): 'imagej' | 'ome' | undefined {
  const wantsOme =
    isOmeName(fileName) ||
    metadata.dialect === 'ome' ||
    Boolean(metadata.annotations?.length) ||
    layout.axes.some(isExtraAxis);
  const needsDialect =
    metadata.dialect || metadata.pixelSize || layout.axes.some(({ name }) => name !== 'page');
  if (!wantsOme && !needsDialect) return undefined;
  if (!wantsOme && imageJCanHold(layout)) return 'imagej';
  if (omeCanHold(layout)) return 'ome';
  const { bits, kind } = layout.sampleType;
  throw new FileProblem(`OME-TIFF cannot hold ${bits}-bit ${kind} samples. Write a plain .tif.`);
}

/** For a picture that was no TIFF, or a TIFF of another dialect. */
export async function planAnew(fileName: string, order: Order): Promise<TiffPlan> {
  const { layout, metadata, warn } = order;
  const { axes, planeCount } = layout;
  // Values are copied as bytes, so the file takes the byte order of its EXIF.
  const exif = (await parseExif(metadata.exif)) ?? new Directory(true);
  const camera = exif.without(
    ...STORAGE_TAGS,
    TAG.subfileType,
    TAG.subDirectories,
    TAG.oldJpegOffset,
    TAG.oldJpegByteCount,
  );
  const later = withColour(
    camera.filter(({ code }) => code === TAG.orientation),
    layout,
  );
  let first = withBlocks(withColour(camera, layout), metadata);

  const folding = foldAxes(axes);
  const dialect = chooseDialect(fileName, order);
  if (dialect === 'imagej') {
    first = withImageJ(first, layout, metadata);
    if (axes.length > 1 && axes.some(({ name }) => name === 'page')) {
      warn(
        'ImageJ has no axis for positions, so they follow one another in time. An .ome.tif keeps them apart.',
      );
    }
  }
  if (dialect === 'ome') {
    first = withOme(first, order);
    for (const { name } of folding.images.filter(isExtraAxis))
      warn(
        `OME-TIFF has no room for the ${name} axis, so each of its steps is an image of its own.`,
      );
    if (!metadata.channels.every(omeKeepsDisplay)) {
      warn('OME-TIFF holds one colour for each channel, so LUTs and display ranges were not kept.');
    }
  }
  return {
    storage: plainStorage(layout, exif.littleEndian),
    big: false,
    directories: dialect === 'imagej' ? 'under-4-gb' : 'all',
    pageCount: planeCount,
    positions: reorder(axes, folding.order),
    tagsAt: (position) => Promise.resolve(position === 0 ? first : later),
  };
}
