import { Random } from '../../src/core/random.ts';
import { colourAt, type Pattern } from '../../src/core/raw/sensor.ts';
import { bytesOf } from '../../src/formats/image/samples.ts';
import { Directory } from '../../src/formats/metadata/directory.ts';
import { DNG, withReals } from '../../src/formats/metadata/dng.ts';
import { serialiseDirectory, serialiseHeader } from '../../src/formats/metadata/serialise.ts';
import { PHOTOMETRIC, TAG, TYPE } from '../../src/formats/metadata/tags.ts';
import type { Image } from './images.ts';
import { poisson } from './sensors.ts';

export const BAYER: Pattern = { size: 2, colours: [0, 1, 1, 2] };
export const X_TRANS: Pattern = {
  size: 6,
  colours: [...'110112112110201021112110110112021201'].map(Number),
};

export const LEVELS = { black: 2048, white: 16383 };

const SRGB_TO_XYZ = [0.4125, 0.3576, 0.1804, 0.2127, 0.7152, 0.0722, 0.0193, 0.1192, 0.9503];

/** From XYZ: to filters that are sRGB's own, and to those of a Canon EOS 6D, as Adobe has them. */
export const COLOUR_MATRICES = {
  ideal: [3.2405, -1.5371, -0.4985, -0.9693, 1.876, 0.0416, 0.0556, -0.204, 1.0572],
  real: [0.7034, -0.0804, -0.1014, -0.442, 1.2564, 0.2058, -0.0851, 0.1994, 0.5758],
};

export interface Camera {
  readonly matrix?: readonly number[];
  readonly pattern?: Pattern;
  /** At white. */
  readonly photons?: number;
  /** In photons. */
  readonly readNoise?: number;
  /** Whether the file says what its noise is. */
  readonly hasProfile?: boolean;
  /** Changes the photosites, or the tags, before they are written. */
  readonly spoil?: (samples: Uint16Array) => void;
  readonly edit?: (tags: Directory) => Directory;
}

/** From linear sRGB to the share of a full photosite. */
function responseOf(matrix: readonly number[]): number[][] {
  const rows = [0, 1, 2].map((row) =>
    [0, 1, 2].map((column) =>
      [0, 1, 2].reduce((sum, at) => sum + matrix[3 * row + at] * SRGB_TO_XYZ[3 * at + column], 0),
    ),
  );
  const most = Math.max(...rows.map(([red, green, blue]) => red + green + blue));
  return rows.map((row) => row.map((weight) => weight / most));
}

/** The uncompressed DNG that a camera would take of an 8-bit sRGB image. */
export function photograph({ width, height, planes: [scene] }: Image, camera: Camera = {}): Buffer {
  const { matrix = COLOUR_MATRICES.real, pattern = BAYER, photons = 150, readNoise = 2.5 } = camera;
  const { black, white } = LEVELS;
  const response = responseOf(matrix);
  const light = Float32Array.from({ length: 256 }, (_, level) =>
    level <= 10 ? level / 255 / 12.92 : ((level / 255 + 0.055) / 1.055) ** 2.4,
  );
  const random = new Random(1);
  const samples = new Uint16Array(width * height).map((_, at) => {
    const [red, green, blue] = response[colourAt(pattern, at % width, Math.floor(at / width))];
    const share =
      red * light[scene[3 * at]] +
      green * light[scene[3 * at + 1]] +
      blue * light[scene[3 * at + 2]];
    const count = poisson(photons * Math.max(share, 0), random) + readNoise * random.normal();
    return Math.min(Math.max(Math.round(black + ((white - black) * count) / photons), 0), white);
  });
  camera.spoil?.(samples);

  let tags = new Directory(true)
    .withNumbers(TAG.subfileType, TYPE.long, [0])
    .withShorts(TAG.width, width)
    .withShorts(TAG.height, height)
    .withShorts(TAG.bitsPerSample, 16)
    .withShorts(TAG.compression, 1)
    .withShorts(TAG.photometric, PHOTOMETRIC.colourFilterArray)
    .withShorts(TAG.samplesPerPixel, 1)
    .withShorts(TAG.rowsPerStrip, height)
    .withNumbers(TAG.stripOffsets, TYPE.long, [8])
    .withNumbers(TAG.stripByteCounts, TYPE.long, [samples.byteLength])
    .withText(DNG.make, 'Simulated')
    .withText(DNG.model, 'Camera')
    .withText(DNG.uniqueModel, 'Simulated Camera')
    .withBytes(DNG.version, TYPE.byte, Buffer.of(1, 4, 0, 0))
    .withShorts(DNG.patternSize, pattern.size, pattern.size)
    .withBytes(DNG.pattern, TYPE.byte, Buffer.from(pattern.colours))
    .withShorts(DNG.black, black)
    .withShorts(DNG.white, white)
    .withShorts(DNG.illuminant, 21);
  tags = withReals(tags, DNG.colourMatrix, matrix, { isSigned: true });
  tags = withReals(
    tags,
    DNG.neutral,
    response.map(([red, green, blue]) => red + green + blue),
  );
  if (camera.hasProfile) {
    const bytes = bytesOf(Float64Array.of(1 / photons, (readNoise / photons) ** 2));
    tags = tags.with({ code: DNG.noiseProfile, type: 12, count: 2, bytes });
  }
  const [flavour, offset] = [{ littleEndian: true, big: false }, 8 + samples.byteLength];
  const directory = serialiseDirectory(camera.edit?.(tags) ?? tags, { flavour, offset, next: 0 });
  return Buffer.concat([serialiseHeader(flavour, offset), bytesOf(samples), directory]);
}
