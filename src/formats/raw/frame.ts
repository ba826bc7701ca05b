import type { Rect } from '../../core/image/planes.ts';
import { indices, mean } from '../../core/image/statistics.ts';
import { colourAt, type Pattern } from '../../core/raw/sensor.ts';
import type { BlackLevels, SensorFrame } from '../dng/parts.ts';
import { checkClaim, checkPlaneSize } from '../image/limits.ts';
import type { Directory } from '../metadata/directory.ts';
import { DNG, realsOf } from '../metadata/dng.ts';
import { type Facts, type Unpacked, unreadable } from './libraw.ts';

const X_TRANS = 9;

/** No camera's compression is stronger than a bit for four pixels. */
const MOST_PIXELS_PER_BYTE = 32;

const SMALLEST_SIDE = 16;

/** A white level that is this near to LibRaw's, and that this many photosites reach, is the true one. */
const SATURATION = { least: 0.75, spread: 0.005, count: 100 };

function imageOf({ flip, width, height, left_margin: x, top_margin: y }: Facts): Rect {
  // The wrapper swaps the sides of all turned images but the transposed.
  return flip > 4 ? { x, y, width: height, height: width } : { x, y, width, height };
}

/** LibRaw's number for a photosite's colour, in which the second green is 3. */
function filterAt(filters: number, x: number, y: number): number {
  return (filters >>> (2 * (2 * (y % 8) + (x % 2)))) & 3;
}

export function checkFacts(facts: Facts, fileSize: number): void {
  const { raw_width: width, raw_height: height, colors, filters, cdesc } = facts;
  checkPlaneSize({ width, height, samplesPerPixel: 3 });
  checkClaim(width * height, MOST_PIXELS_PER_BYTE * fileSize);
  const image = imageOf(facts);
  if (Math.min(image.width, image.height) < SMALLEST_SIDE)
    throw unreadable('its image is too small');
  const isBayer = filters > 0xffff && filters === (filters & 0xff) * 0x01010101;
  const isRgb = colors === 3 && cdesc.startsWith('RGB') && !facts.is_foveon;
  const isSquare = image.x + image.width <= width && image.y + image.height <= height;
  const isKnown = filters === 0 ? isRgb || colors === 1 : isRgb && (isBayer || filters === X_TRANS);
  if (!isKnown || !isSquare)
    throw unreadable("its sensor's filters are neither Bayer's nor X-Trans");
}

function patternOf({ facts: { filters }, xTrans }: Unpacked): Pattern | undefined {
  if (filters === 0) return undefined;
  const bayer = indices(4).map((at) => [0, 1, 2, 1][filterAt(filters, at & 1, at >> 1)]);
  const pattern = filters === X_TRANS ? { size: 6, colours: xTrans } : { size: 2, colours: bayer };
  const counts = indices(3).map(
    (colour) => pattern.colours.filter((each) => each === colour).length,
  );
  const isQuincunx = bayer[0] === bayer[3] || bayer[1] === bayer[2];
  if (filters === X_TRANS ? counts.join() === '8,20,8' : counts.join() === '1,2,1' && isQuincunx) {
    return pattern;
  }
  throw unreadable("its sensor's filters are neither Bayer's nor X-Trans");
}

/** LibRaw adds up a common level, one for each colour, and a pattern. */
function blacksOf(unpacked: Unpacked, pattern: Pattern | undefined): BlackLevels {
  const { facts, blackLevels, samplesPerPixel } = unpacked;
  const [rows, columns] = blackLevels.slice(4, 6);
  const hasGrid = rows * columns > 0 && rows * columns <= blackLevels.length - 6;
  const [width, height] = [columns, rows].map((length) => {
    const [own, filters] = [hasGrid ? length : 1, pattern?.size ?? 1];
    return own % filters === 0 ? own : filters % own === 0 ? filters : own * filters;
  });
  const values = indices(width * height * samplesPerPixel).map((at) => {
    const pixel = Math.floor(at / samplesPerPixel);
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    const colour =
      pattern?.size === 2
        ? filterAt(facts.filters, x, y)
        : pattern
          ? colourAt(pattern, x, y)
          : at % samplesPerPixel;
    const ofGrid = hasGrid ? blackLevels[6 + (y % rows) * columns + (x % columns)] : 0;
    return facts.color_data.black + blackLevels[colour] + ofGrid;
  });
  return { width, height, values };
}

/** LibRaw drops the fractions of a DNG's black levels, which tint a dark image that is pushed. */
function withFractions(blacks: BlackLevels, sensor: Directory | undefined): BlackLevels {
  const stated = sensor ? realsOf(sensor, DNG.black) : [];
  const values = blacks.values.map((_, at) => stated[stated.length === 1 ? 0 : at]);
  const agrees = values.every((value, at) => Math.abs(value - blacks.values[at]) < 1);
  return agrees ? { ...blacks, values } : blacks;
}

/** Many cameras' photosites are full below the level that LibRaw knows for them. */
function saturationOf(samples: Uint16Array, stated: number): number {
  let most = 0;
  for (let at = 0; at < samples.length; at++) if (samples[at] > most) most = samples[at];
  if (most >= stated || most < SATURATION.least * stated) return stated;
  const level = Math.floor(most * (1 - SATURATION.spread));
  let count = 0;
  for (let at = 0; at < samples.length; at++) if (samples[at] >= level) count++;
  return count >= SATURATION.count ? level : stated;
}

/** `sensor` is the directory of a DNG's samples. */
export function frameOf(unpacked: Unpacked, sensor?: Directory): SensorFrame {
  const { facts, samples, samplesPerPixel } = unpacked;
  const pattern = patternOf(unpacked);
  if (pattern && samplesPerPixel > 1) throw unreadable();
  const blacks = withFractions(blacksOf(unpacked, pattern), sensor);
  const stated = Math.min(facts.color_data.maximum, 0xffff);
  const white = sensor ? stated : saturationOf(samples, stated);
  if (!(white > Math.max(...blacks.values) + 1))
    throw unreadable('its white is not above its black');
  return {
    width: facts.raw_width,
    height: facts.raw_height,
    samples,
    samplesPerPixel,
    image: imageOf(facts),
    pattern,
    blacks,
    white,
    // Cleaned values are finer than the sensor's steps, so they are given all 16 bits.
    scale: Math.floor(0xffff / white),
  };
}

/** The levels of the image that is made of a frame, in which all photosites have one black. */
export function levelsOf({ blacks, white, scale }: SensorFrame): { black: number; white: number } {
  const black = Math.floor(mean(blacks.values) * scale);
  return { black, white: black + Math.floor((white - Math.max(...blacks.values)) * scale) };
}
