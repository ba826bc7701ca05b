import { basename } from 'node:path';
import { reorder } from '../image/axes.ts';
import type { Order } from '../image/format.ts';
import { damaged, explainFileError, explaining } from '../io/problems.ts';
import type { Directory } from '../metadata/directory.ts';
import { COMPRESSION, TAG } from '../metadata/tags.ts';
import { DECODING_TAGS } from './chain.ts';
import { withColour } from './colour.ts';
import { imageJFields } from './dialects/imagej.ts';
import { foldAxes } from './dialects/modulo.ts';
import { type Renaming, withOmeFileNames } from './dialects/ome-rename.ts';
import { withOme } from './dialects/ome-write.ts';
import { isOwn } from './dialects/ome-xml.ts';
import { copyableTags, damagedTag } from './metadata.ts';
import { PREDICTOR } from './packing.ts';
import { plainStorage, type TiffPlan } from './plan.ts';
import { planePages, type TiffSource } from './source.ts';
import { extentsOf } from './storage-tags.ts';
import { inStripsOf, type Storage } from './storage.ts';

/** Long enough to compress well, and short enough for any reader to hold. */
const STRIP_BYTES = 2 ** 18;

function chooseStorage({ main, isImageJ }: TiffSource, { layout, warn }: Order): Storage {
  if (isImageJ) return { ...plainStorage(layout, main.littleEndian), planar: main.planar };
  const storage = {
    ...main,
    sampleType: layout.sampleType,
    samplesPerPixel: layout.samplesPerPixel,
  };
  if (main.compression === COMPRESSION.none) return storage;
  if (main.compression !== COMPRESSION.jpeg) return inStripsOf(STRIP_BYTES, storage);
  warn('JPEG compression was replaced by Deflate, which loses nothing but makes a larger file.');
  return inStripsOf(STRIP_BYTES, {
    ...storage,
    compression: COMPRESSION.deflate,
    predictor: PREDICTOR.differences,
  });
}

async function* storedChunks(
  { file, structure, offsets }: TiffSource,
  position: number,
): AsyncGenerator<Uint8Array> {
  try {
    const { directory } = await structure.read(offsets[position], { only: DECODING_TAGS });
    const extents = extentsOf(directory);
    let total = 0;
    for (const [index, offset] of extents.offsets.entries()) {
      const length = extents.byteCounts[index];
      if (!((total += length) <= file.size))
        throw damaged(`the strips of page ${position + 1} make no sense`);
      yield await file.read(offset, length);
    }
  } catch (error) {
    throw explainFileError(error, file.path, 'read');
  }
}

export function warnOfWhatIsLeft(source: TiffSource, fileName: string, order: Order): void {
  const { ome, offsets, file } = source;
  const others = offsets.length - planePages(source).length;
  if (others > 0) {
    const pages =
      others === 1
        ? 'One page of another size or type was'
        : `${others} pages of other sizes or types were`;
    order.warn(`${pages} copied without being cleaned.`);
  }
  const isPartOfSet =
    ome?.metadataFile !== undefined ||
    ome?.images.some(({ blocks }) => !blocks.every((block) => isOwn(block, ome)));
  if (isPartOfSet && !order.setNames) {
    const renamed =
      fileName === basename(file.path)
        ? ''
        : ', and this copy still refers to the others by their old names';
    const others = ome?.metadataFile ? `, described in ${ome.metadataFile}` : '';
    order.warn(
      `This is one file of an OME-TIFF set${others}${renamed}. Clean the whole set into one folder, where the files keep their names.`,
    );
  }
}

export function renamingFor({ ome, file }: TiffSource, name: string, order: Order): Renaming {
  const isRenamed = name !== basename(file.path);
  return { own: isRenamed ? { uuid: ome?.ownUuid, name } : undefined, others: order.setNames };
}

/** An NDTiff's axes are in its index, which names the source. So the result states them as OME. */
function withOwnAxes(first: Directory, { positions }: TiffSource, order: Order): Directory {
  const { axes, planeCount } = order.layout;
  const pages = Array<number | undefined>(planeCount);
  reorder(axes, foldAxes(axes).order).forEach((slot, index) => (pages[slot] = positions[index]));
  order.warn('The result is an OME-TIFF, and needs no NDTiff.index.');
  return withOme(first, { ...order, pages });
}

/** The same pages with the same tags as the source. */
export function planReplica(source: TiffSource, fileName: string, order: Order): TiffPlan {
  const { file, structure, main, stack, offsets, positions } = source;
  const { layout, warn } = order;
  const planes = new Set(planePages(source));
  // A palette has been expanded, or JPEG's YCbCr undone.
  const isRecoloured =
    layout.samplesPerPixel !== main.samplesPerPixel || main.compression === COMPRESSION.jpeg;
  const isNdTiff = stack.metadata?.dialect === 'ndtiff';
  warnOfWhatIsLeft(source, fileName, order);
  if (main.directory.has(TAG.microManager) && !isNdTiff) {
    warn(
      "Micro-Manager's index, summary and display settings were not kept. Each plane's own metadata was.",
    );
  }

  async function tagsAt(position: number): Promise<Directory> {
    const onLoss = (code: number): void => warn(damagedTag(code));
    const { directory } = await explaining(file.path, 'read', () =>
      structure.read(offsets[position], { onLoss }),
    );
    let tags = copyableTags(directory, warn);
    if (source.ome) tags = withOmeFileNames(tags, renamingFor(source, fileName, order));
    if (isNdTiff && position === 0) tags = withOwnAxes(tags, source, order);
    if (!planes.has(position)) return tags;
    return (isRecoloured ? withColour(tags, layout) : tags).without(TAG.jpegTables);
  }

  // Other readers know MetaMorph's runs only by the tags that we cannot copy.
  const keepsRun = source.isRun && !main.directory.has(TAG.metaMorphPlanes);
  const canBecomeRun =
    stack.metadata?.dialect === 'imagej' &&
    planes.size === offsets.length &&
    Number(imageJFields(main.directory)?.images) === planes.size;
  return {
    storage: chooseStorage(source, order),
    big: structure.flavour.big,
    directories: keepsRun ? 'first' : canBecomeRun ? 'under-4-gb' : 'all',
    pageCount: offsets.length,
    positions,
    tagsAt,
    copyAt: (position) => storedChunks(source, position),
  };
}
