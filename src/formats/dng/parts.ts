import type { Rect, Size } from '../../core/image/planes.ts';
import type { Pattern, Sensor } from '../../core/raw/sensor.ts';
import type { Directory } from '../metadata/directory.ts';

/** Black levels that repeat over the image, in a sensor's own units. */
export interface BlackLevels extends Size {
  /** Row after row, with one for each sample of a pixel. */
  readonly values: readonly number[];
}

/** A sensor's samples as the camera stored them. */
export interface SensorFrame extends Size {
  readonly samples: Uint16Array;
  readonly samplesPerPixel: number;
  /** The part that saw light. The pattern and the black levels count from its corner. */
  readonly image: Rect;
  readonly pattern?: Pattern;
  readonly blacks: BlackLevels;
  readonly white: number;
  /** An image's samples are (stored − black)·`scale` + its own black. */
  readonly scale: number;
}

/** What a RAW file hands to the DNG that is made of it. */
export interface DngParts {
  readonly frame: SensorFrame;
  /** What the camera means to be shown, within the image. */
  readonly crop?: Rect;
  /** The width of a pixel over its height. */
  readonly aspect: number;
  /** The white balance for daylight, which with `toSrgb` gives the camera's colour matrix. */
  readonly daylight: readonly number[];
  readonly camera: string;
  /** Of a DNG: its first directory, and that of its sensor's data. They may be one. */
  readonly dng?: { readonly first: Directory; readonly sensor: Directory };
}

/** `x` counts samples. */
export function blackAt({ blacks, samplesPerPixel }: SensorFrame, x: number, y: number): number {
  return blacks.values[
    (y % blacks.height) * blacks.width * samplesPerPixel + (x % (blacks.width * samplesPerPixel))
  ];
}

/** Where a row of the image starts among the frame's samples. */
export function rowStart({ image, width, samplesPerPixel }: SensorFrame, y: number): number {
  return ((image.y + y) * width + image.x) * samplesPerPixel;
}

/** The stored samples of a row of the image, brought to the image's own black and white. */
export function levelled(frame: SensorFrame, { black, white }: Sensor, y: number): Uint16Array {
  const { samples, samplesPerPixel, scale } = frame;
  const row = new Uint16Array(frame.image.width * samplesPerPixel);
  const [start, period] = [rowStart(frame, y), frame.blacks.width * samplesPerPixel];
  for (let first = 0; first < period; first++) {
    const shift = Math.round(black - scale * blackAt(frame, first, y));
    for (let x = first; x < row.length; x += period) {
      const value = scale * samples[start + x] + shift;
      row[x] = value < 0 ? 0 : value > white ? white : value;
    }
  }
  return row;
}
