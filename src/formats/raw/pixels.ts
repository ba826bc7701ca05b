import { setImmediate as pause } from 'node:timers/promises';
import { DEMOSAIC_REACH, demosaic } from '../../core/raw/demosaic.ts';
import { cropMosaic } from '../../core/raw/mosaic.ts';
import { colourAt, type Pattern, patternFrom, type Sensor } from '../../core/raw/sensor.ts';
import { levelled, type SensorFrame } from '../dng/parts.ts';
import type { Samples } from '../image/picture.ts';
import { createSamples } from '../image/samples.ts';

/** Other work has its turn after each band of this many rows. */
const BAND_ROWS = 96;

/** Rows of the image above its black, with each colour multiplied by its factor. */
function balancedRows(
  frame: SensorFrame,
  sensor: Sensor,
  pattern: Pattern,
  [top, bottom]: number[],
): Float32Array {
  const { width } = frame.image;
  const rows = new Float32Array(width * (bottom - top));
  for (let y = top; y < bottom; y++) {
    const [row, start] = [levelled(frame, sensor, y), (y - top) * width];
    for (let first = 0; first < pattern.size; first++) {
      const factor = sensor.balance[colourAt(pattern, first, y)];
      for (let x = first; x < width; x += pattern.size)
        rows[start + x] = factor * (row[x] - sensor.black);
    }
  }
  return rows;
}

function demosaicBand(
  frame: SensorFrame,
  sensor: Sensor,
  pattern: Pattern,
  top: number,
  pixels: Samples,
): void {
  const { width, height } = frame.image;
  const { black, white, balance } = sensor;
  const reach = DEMOSAIC_REACH;
  const count = Math.min(BAND_ROWS, height - top);
  // At least a whole pattern, from which the rows beyond the image are repeated.
  const [first, end] = [
    Math.max(top - pattern.size - reach, 0),
    Math.min(top + count + reach, height),
  ];
  const rows = {
    width,
    height: end - first,
    samples: balancedRows(frame, sensor, pattern, [first, end]),
    pattern: patternFrom(pattern, { x: 0, y: first }),
  };
  const padded = {
    x: -reach,
    y: top - first - reach,
    width: width + 2 * reach,
    height: count + 2 * reach,
  };
  demosaic(cropMosaic(rows, padded)).forEach((plane, colour) => {
    const factor = 1 / balance[colour];
    for (let y = 0; y < count; y++) {
      let from = (y + reach) * padded.width + reach;
      for (let x = 0, to = 3 * (top + y) * width + colour; x < width; x++, to += 3) {
        const value = black + 0.5 + factor * plane[from++];
        pixels[to] = value < 0 ? 0 : value > white ? white : value;
      }
    }
  });
}

/** The image of a frame: a mosaic is plainly demosaiced, and each photosite keeps its own value. */
export async function pixelsOf(frame: SensorFrame, sensor: Sensor): Promise<Samples> {
  const { width, height } = frame.image;
  const rowLength = width * sensor.balance.length;
  const pixels = createSamples({ kind: 'uint', bits: 16 }, rowLength * height);
  for (let top = 0; top < height; top += BAND_ROWS) {
    if (frame.pattern) demosaicBand(frame, sensor, frame.pattern, top, pixels);
    else {
      for (let y = top; y < Math.min(top + BAND_ROWS, height); y++) {
        pixels.set(levelled(frame, sensor, y), y * rowLength);
      }
    }
    await pause();
  }
  return pixels;
}
