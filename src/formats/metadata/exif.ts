import type { Metadata } from '../image/picture.ts';
import { bytesOf } from '../image/samples.ts';
import { hasMark, padToEven } from '../io/bytes.ts';
import { memorySource } from '../io/input-file.ts';
import { unlessDamaged } from '../io/problems.ts';
import { Directory } from './directory.ts';
import {
  anchoredMakerNote,
  CLASSIC_HEADER_BYTES,
  placeKey,
  serialiseDirectory,
  serialiseHeader,
} from './serialise.ts';
import { TiffStructure } from './structure.ts';
import { TAG } from './tags.ts';

export const EXIF_PREFIX = 'Exif\0\0';

/** JPEG holds no more, so a maker's note that lies further in cannot stay where it is. */
const MAX_NOTE_OFFSET = 60_000;

/** The f-number and the ISO speed. */
const CAMERA_TAGS = [33437, 34855];

const CENTIMETRES_PER_INCH = 2.54;

/** The prefix belongs to JPEG alone, but some writers put it in other formats too. */
export function withoutExifPrefix(block: Buffer): Buffer {
  return hasMark(block, EXIF_PREFIX) ? block.subarray(EXIF_PREFIX.length) : block;
}

export async function parseExif(block: Uint8Array | undefined): Promise<Directory | undefined> {
  if (!block) return undefined;
  return unlessDamaged(async () => {
    const structure = await TiffStructure.open(memorySource(bytesOf(block)));
    return (await structure.read(structure.firstOffset)).directory;
  });
}

/** Whether it tells of an exposure through a camera's lens, which a microscope's camera cannot. */
export async function tellsOfCamera(block: Uint8Array | undefined): Promise<boolean> {
  const camera = (await parseExif(block))?.find(TAG.exifDirectory)?.child;
  return CAMERA_TAGS.every((code) => camera?.has(code));
}

export function makerNoteFitsExif(directory: Directory): boolean {
  return (anchoredMakerNote(directory)?.offset ?? 0) <= MAX_NOTE_OFFSET;
}

/** Leaves out a maker's note unless `makerNoteFitsExif`. */
export function serialiseExif(directory: Directory): Buffer {
  const flavour = { littleEndian: directory.littleEndian, big: false };
  const camera = directory.find(TAG.exifDirectory);
  if (camera && !makerNoteFitsExif(directory)) {
    return serialiseExif(
      directory.with({ ...camera, child: camera.child?.without(TAG.makerNote) }),
    );
  }
  const note = anchoredMakerNote(directory);
  const offset = note ? padToEven(note.offset + note.bytes.length) : CLASSIC_HEADER_BYTES;
  const start = Buffer.concat([serialiseHeader(flavour, offset)], offset);
  note?.bytes.copy(start, note.offset);
  const placed = new Map(note && [[placeKey(note), note.offset]]);
  return Buffer.concat([
    start,
    serialiseDirectory(directory, { flavour, offset, next: 0, placed }),
  ]);
}

export function orientationOf(directory: Directory | undefined): number {
  const orientation = directory?.number(TAG.orientation) ?? 1;
  return orientation >= 1 && orientation <= 8 ? orientation : 1;
}

export function descriptionOf(directory: Directory | undefined): string | undefined {
  return directory?.texts(TAG.description)[0]?.trim() || undefined;
}

export function densityOf(directory: Directory | undefined): Metadata['density'] {
  const [x, y] = [TAG.xResolution, TAG.yResolution].map((code) => directory?.ratio(code));
  const scale = { 2: 1, 3: CENTIMETRES_PER_INCH }[directory?.number(TAG.resolutionUnit) ?? 2];
  return x && y && scale ? { x: x * scale, y: y * scale } : undefined;
}

/** The picture's EXIF block, rebuilt only if it does not state its orientation or description. */
export async function completeExif(
  { exif, description }: Metadata,
  orientation: number,
): Promise<Uint8Array | undefined> {
  const stated = (await parseExif(exif)) ?? new Directory(true);
  let directory = stated;
  if (orientationOf(stated) !== orientation)
    directory = directory.withShorts(TAG.orientation, orientation);
  if (description && !descriptionOf(stated))
    directory = directory.withText(TAG.description, description);
  return directory === stated ? exif : serialiseExif(directory);
}
