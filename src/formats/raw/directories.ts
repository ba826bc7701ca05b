import { hasMark } from '../io/bytes.ts';
import { type ByteSource, memorySource } from '../io/input-file.ts';
import { cutShort, unlessDamaged } from '../io/problems.ts';
import { Directory } from '../metadata/directory.ts';
import { DNG, withReals } from '../metadata/dng.ts';
import { EXIF_PREFIX, parseExif } from '../metadata/exif.ts';
import { TiffStructure } from '../metadata/structure.ts';
import { PHOTOMETRIC, TAG, TYPE } from '../metadata/tags.ts';
import { type Facts, unreadable } from './libraw.ts';

const SENSOR_PHOTOMETRICS: readonly unknown[] = [
  PHOTOMETRIC.colourFilterArray,
  PHOTOMETRIC.linearRaw,
];

const UNREAD_COMPRESSIONS: Record<number, string> = { 9: "GoPro's VC-5", 52546: 'JPEG XL' };

/** Make, model, date, artist, copyright, rating; and the directories of EXIF and GPS. */
const CAMERA_TAGS = [271, 272, 306, 315, 33432, 18246, TAG.exifDirectory, TAG.gpsDirectory];

/** These hold for the maker's own file only: its note, and its pattern of filters. */
const OWN_EXIF_TAGS = [TAG.makerNote, 41730];

const SEARCHED_BYTES = 2 ** 20;

/** Most RAW formats are TIFFs whose first page is a preview, with the sensor's data under it. */
export interface Directories {
  readonly first: Directory;
  readonly sensor?: Directory;
}

export async function readDirectories(
  source: ByteSource,
  only?: ReadonlySet<number>,
): Promise<Directories> {
  const structure = await TiffStructure.open(source);
  const { directory: first } = await structure.read(structure.firstOffset, { only });
  const all = [first];
  for (const offset of first.numbers(TAG.subDirectories).slice(0, 8)) {
    const child = await unlessDamaged(() => structure.read(offset, { only }));
    if (child) all.push(child.directory);
  }
  const sensor = all.find(
    (each) =>
      SENSOR_PHOTOMETRICS.includes(each.number(TAG.photometric)) && !each.number(TAG.subfileType),
  );
  return { first, sensor };
}

/** LibRaw would say less of these faults, or give a partly black image. */
export function checkSensorData(sensor: Directory, size: number): void {
  const compression = UNREAD_COMPRESSIONS[sensor.number(TAG.compression) ?? 0];
  if (compression) throw unreadable(`it has ${compression} compression`);
  const lengths = [TAG.stripByteCounts, TAG.tileByteCounts].flatMap((code) => sensor.numbers(code));
  const offsets = [TAG.stripOffsets, TAG.tileOffsets].flatMap((code) => sensor.numbers(code));
  if (offsets.some((offset, at) => offset + lengths[at] > size))
    throw cutShort('before its image does');
}

/** The TIFF directory that follows a mark near the start of the file. */
async function directoryAfter(bytes: Buffer, mark: string): Promise<Directory | undefined> {
  const at = bytes.subarray(0, SEARCHED_BYTES).indexOf(mark, 0, 'latin1');
  return at < 0 ? undefined : parseExif(bytes.subarray(at + mark.length));
}

function withChild(directory: Directory, code: number, child: Directory | undefined): Directory {
  if (child?.littleEndian !== directory.littleEndian) return directory;
  return directory.with({ code, type: TYPE.long, count: 1, bytes: Buffer.alloc(4), child });
}

/** Canon's CR3 has a box for each directory. Fujifilm's RAF has EXIF in its preview. */
async function findCameraTags(bytes: Buffer): Promise<Directory | undefined> {
  if (!hasMark(bytes, 'ftypcrx ', 4)) return directoryAfter(bytes, EXIF_PREFIX);
  const [first, exif, gps] = await Promise.all(
    ['CMT1', 'CMT2', 'CMT4'].map((box) => directoryAfter(bytes, box)),
  );
  return first && withChild(withChild(first, TAG.exifDirectory, exif), TAG.gpsDirectory, gps);
}

/** LibRaw counts from midnight in the computer's own time zone. */
function dateOf(seconds: number): string {
  const local = 1000 * seconds - 60_000 * new Date(1000 * seconds).getTimezoneOffset();
  return new Date(local).toISOString().slice(0, 19).replaceAll('-', ':').replace('T', ' ');
}

/** With what LibRaw found in the maker's own records, wherever the EXIF lacks it. */
function completed(exif: Directory, facts: Facts): Directory {
  const { shutter, aperture, focal_len: focalLength, iso_speed: iso, lens } = facts;
  let result = exif;
  const lacks = (code: number): boolean => !exif.has(code);
  const reals = [
    [DNG.exposureTime, shutter],
    [DNG.fNumber, aperture],
    [DNG.focalLength, focalLength],
  ];
  for (const [code, value] of reals) {
    if (lacks(code) && value > 0 && value < 1e5) result = withReals(result, code, [value]);
  }
  if (lacks(DNG.iso) && iso >= 1)
    result = result.withShorts(DNG.iso, Math.round(Math.min(iso, 0xffff)));
  const seconds = Number(facts.timestamp);
  if (lacks(DNG.dateTaken) && seconds > 0 && seconds < 2 ** 32)
    result = result.withText(DNG.dateTaken, dateOf(seconds));
  const name = lens.Lens || lens.makernotes?.Lens;
  return lacks(DNG.lensModel) && name ? result.withText(DNG.lensModel, name) : result;
}

/** What any result says of the camera and the exposure. */
export async function cameraTagsOf(
  bytes: Buffer,
  first: Directory | undefined,
  facts: Facts,
): Promise<Directory> {
  const found = first?.has(TAG.exifDirectory) ? first : ((await findCameraTags(bytes)) ?? first);
  let tags = (found ?? new Directory(true)).filter(({ code }) => CAMERA_TAGS.includes(code));
  if (!tags.has(DNG.make)) tags = tags.withText(DNG.make, facts.camera_make);
  if (!tags.has(DNG.model)) tags = tags.withText(DNG.model, facts.camera_model);
  if (!tags.has(DNG.artist) && facts.artist) tags = tags.withText(DNG.artist, facts.artist);
  const exif = tags.find(TAG.exifDirectory)?.child ?? new Directory(tags.littleEndian);
  return withChild(tags, TAG.exifDirectory, completed(exif.without(...OWN_EXIF_TAGS), facts));
}

/** Undefined for a file that is not built like a TIFF. */
export function directoriesOf(bytes: Buffer): Promise<Directories | undefined> {
  const isTiff = /^(II|MM)/.test(bytes.toString('latin1', 0, 2)) && !hasMark(bytes, 'HEAP', 6);
  return unlessDamaged(() => (isTiff ? readDirectories(memorySource(bytes)) : undefined));
}
