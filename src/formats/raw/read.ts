import type { Rect } from '../../core/image/planes.ts';
import { apart } from '../codecs/apart.ts';
import { photoLayout } from '../codecs/pixels.ts';
import type { DngParts, SensorFrame } from '../dng/parts.ts';
import type { Decoder } from '../image/format.ts';
import { hasMark } from '../io/bytes.ts';
import { foreign } from '../io/foreign.ts';
import type { InputFile } from '../io/input-file.ts';
import { cutShort } from '../io/problems.ts';
import { DNG } from '../metadata/dng.ts';
import { serialiseExif } from '../metadata/exif.ts';
import { TAG } from '../metadata/tags.ts';
import { daylightOf, sensorOf } from './colour.ts';
import { cameraTagsOf, checkSensorData, directoriesOf } from './directories.ts';
import { frameOf } from './frame.ts';
import { type Facts, unreadable } from './libraw.ts';
import { pixelsOf } from './pixels.ts';
import type * as Tasks from './tasks.ts';

const tasks = apart<typeof Tasks>();

/** Its samples need corrections that LibRaw makes only as it develops them. */
export const PHASE_ONE_MARK = 'II*\0\x08\0\0\0IIII';

/** EXIF's orientation for each of LibRaw's flips. */
const ORIENTATIONS = [1, 2, 4, 3, 5, 8, 6, 7];

/** LibRaw's memory must hold the file and its samples. */
const MAX_FILE_BYTES = 2 ** 30;

function cropOf({ raw_inset_crops: [stated] }: Facts, { image }: SensorFrame): Rect | undefined {
  const [x, y] = [Math.max(stated.cleft - image.x, 0), Math.max(stated.ctop - image.y, 0)];
  const width = Math.min(stated.cwidth, image.width - x);
  const height = Math.min(stated.cheight, image.height - y);
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

export async function readRaw(file: InputFile): Promise<Decoder<DngParts>> {
  if (file.size > MAX_FILE_BYTES) throw unreadable('it is over 1 GB');
  const bytes = await file.read(0, file.size);
  if (hasMark(bytes, PHASE_ONE_MARK)) throw foreign('a RAW file of Sigma or Phase One');
  const { first, sensor: data } = (await directoriesOf(bytes)) ?? {};
  if (first?.has(DNG.version) && !data) throw cutShort('before its image does');
  const dng = first?.has(DNG.version) && data ? { first, sensor: data } : undefined;
  if (dng) checkSensorData(dng.sensor, file.size);
  const { output, bytes: stored } = await tasks.unpackCameraRaw(undefined, bytes);
  const samples = new Uint16Array(stored.buffer, stored.byteOffset, stored.length / 2);
  const unpacked = { ...output, samples };

  const { facts } = unpacked;
  const frame = frameOf(unpacked, dng?.sensor);
  const sensor = sensorOf(facts, frame, dng ? [dng.sensor, dng.first] : []);
  const orientation = ORIENTATIONS[facts.flip] ?? 1;
  const tags = (await cameraTagsOf(bytes, first, facts)).withShorts(TAG.orientation, orientation);
  const layout = photoLayout({
    format: 'raw',
    width: frame.image.width,
    height: frame.image.height,
    colour: facts.colors === 1 ? 'grey' : 'rgb',
    bits: 16,
    hasAlpha: false,
    orientation,
  });
  return {
    layout: { ...layout, sensor },
    metadata: { exif: serialiseExif(tags), xmp: first?.find(TAG.xmp)?.bytes, channels: [] },
    origin: {
      lossy: false,
      losses: [
        unpacked.isDamaged &&
          'Some of its data made no sense, so a part of the image may be wrong.',
        !dng && "The maker's note was not kept, nor any lens corrections that are stored in it.",
      ].filter((loss) => loss !== false),
      extras: dng ? ["the DNG's profiles and lens corrections"] : [],
      parts: {
        frame,
        crop: cropOf(facts, frame),
        aspect: facts.pixel_aspect,
        daylight: daylightOf(facts),
        camera: `${facts.normalized_make} ${facts.normalized_model}`,
        dng,
      },
    },
    readPlane: () => pixelsOf(frame, sensor),
  };
}
