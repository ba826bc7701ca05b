// Dark frames show each pixel's own offset and read noise, which on an sCMOS camera differ widely.
import { mapChannels } from '../../image/arithmetic.ts';
import type { Frame } from '../../image/frame.ts';
import { createPlanes, type Planes, type Rect, type Size, type Point } from '../../image/planes.ts';
import { median } from '../../image/statistics.ts';
import { Raster, scoped, smooth } from '../../kernels/index.ts';
import { hideConstantAreas } from '../../noise/defects/gaps.ts';
import type { KnownNoise } from '../../noise/model.ts';
import { EvenNoise, varianceOf } from './even-noise.ts';

/** One channel of a camera, in the file's own units. */
export interface DarkMaps extends Size {
  /** The usual offset. */
  readonly level: number;
  /** Beyond the usual offset, which stays in the image. */
  readonly offsets: Float32Array;
  /** How far the variance of the read noise lies above the usual pixel's, or below. */
  readonly excess: Float32Array;
  /** The σ of the offsets' own error, which stays in the image as a pattern. */
  readonly error: number;
}

/** An offset is a pixel's own once it lies this many standard errors out. */
const SIGNIFICANCE = 3;
const CONSTANT_SIDE = 8;
/** The σ of the neighbourhood that a pixel is compared with, and the most that it may outweigh it. */
const AROUND = 1.5;
const MOST_WEIGHT = 2;

/** Takes dark frames one at a time, so that any number fit in memory. */
export class DarkFrames {
  private count = 0;
  private readonly means: Float32Array;
  /** The sums of the squared distances from them (Welford's method). */
  private readonly squares: Float32Array;

  /** `allocate` gives the arrays that become the maps. */
  constructor(
    private readonly size: Size,
    allocate = (length: number): Float32Array => new Float32Array(length),
  ) {
    this.means = allocate(size.width * size.height);
    this.squares = allocate(size.width * size.height);
  }

  add(frame: Float32Array): void {
    const { means, squares } = this;
    const share = 1 / ++this.count;
    for (let at = 0; at < means.length; at++) {
      const step = frame[at] - means[at];
      means[at] += share * step;
      squares[at] += (1 - share) * step * step;
    }
  }

  /** No more frames may be added after this. */
  finish(): DarkMaps {
    const { size, count, means: offsets, squares: variances } = this;
    const level = usualOf(offsets);
    let meanOffset = 0;
    for (let at = 0; at < offsets.length; at++) {
      offsets[at] = offsets[at] - level || 0;
      variances[at] = variances[at] / (count - 1) || 0;
      meanOffset += offsets[at] / offsets.length;
    }
    // Whole numbers have a whole median, which may be half a level off.
    for (let at = 0; at < offsets.length; at++) offsets[at] -= meanOffset;
    // One frame is taken for a mean of many, such as a master dark.
    const error = count > 1 ? shrinkOffsets(offsets, variances, { ...size, count }) : 0;
    const excess = excessOf(variances, count);
    return { width: size.width, height: size.height, level, offsets, excess, error };
  }
}

/** In place. Variances from few frames differ by chance too, and that share is taken off. */
function excessOf(variances: Float32Array, count: number): Float32Array {
  const usual = usualOf(variances);
  const spread = (usualOf(variances.map((each) => Math.abs(each - usual))) / 0.6745) ** 2;
  const chance = (2 * usual ** 2) / (count - 1);
  for (let at = 0; at < variances.length; at++) {
    const excess = variances[at] - usual;
    variances[at] =
      excess * Math.max(1 - chance / Math.max(spread, excess ** 2 / SIGNIFICANCE ** 2), 0) || 0;
  }
  return variances;
}

function usualOf(values: Float32Array): number {
  // An odd step does not keep to the same few columns.
  const step = Math.floor(values.length / 20_000) | 1;
  const some: number[] = [];
  for (let at = 0; at < values.length; at += step) if (!isNaN(values[at])) some.push(values[at]);
  return median(some) || 0;
}

/**
 * A mean of few frames has noise of its own, which would become a pattern. So each pixel's offset
 * from its column's is believed only as far as it stands out of that. Returns the σ of the error.
 */
function shrinkOffsets(
  offsets: Float32Array,
  variances: Float32Array,
  { width, height, count }: Size & { count: number },
): number {
  const columns = new Float64Array(width);
  for (let at = 0; at < offsets.length; at++) columns[at % width] += offsets[at] / height;
  let [spread, usualError] = [0, 0];
  for (let at = 0; at < offsets.length; at++) {
    spread += (offsets[at] - columns[at % width]) ** 2 / offsets.length;
    usualError += variances[at] / count / offsets.length;
  }
  for (let at = 0; at < offsets.length; at++) {
    const own = offsets[at] - columns[at % width];
    const error = Math.max(variances[at] / count, usualError / 2);
    const power = Math.max(spread - usualError, own ** 2 - SIGNIFICANCE ** 2 * error, 0);
    if (error > 0) offsets[at] -= (own * error) / (power + error);
  }
  return Math.sqrt(usualError * Math.max(1 - usualError / spread, 0)) || 0;
}

/** For a tile that starts at `origin`. It takes the maps of each channel. */
export function subtractOffsets(planes: Planes, dark: readonly DarkMaps[], origin: Point): Planes {
  const { width, height, depth } = planes;
  return mapChannels(planes, (samples, channel) => {
    const { offsets, width: stride } = dark[channel];
    const even = new Float32Array(samples.length);
    for (let row = 0; row < height * depth; row++) {
      const start = (origin.y + (row % height)) * stride + origin.x;
      for (let x = 0, at = row * width; x < width; x++, at++)
        even[at] = samples[at] - offsets[start + x];
    }
    return even;
  });
}

/** The frame without the offsets. Padding is hidden first, or it would pass for noise. */
export function withoutOffsets(frame: Frame, dark: readonly DarkMaps[]): Frame {
  const crop = (rect: Rect): Planes =>
    subtractOffsets(hideConstantAreas(frame.crop(rect), CONSTANT_SIDE), dark, rect);
  return { width: frame.width, height: frame.height, crop };
}

/** The model, with the pattern that the dark frames' own noise leaves. */
export function withDarkError(model: KnownNoise, [{ error }]: readonly DarkMaps[]): KnownNoise {
  return { ...model, pattern: Math.max(model.pattern ?? 0, error) };
}

/** Weighs each pixel's difference from those around it by its precision, beside theirs. */
export function weighPixels(
  planes: Planes,
  dark: readonly DarkMaps[],
  { model, origin }: { model: KnownNoise; origin: Point },
): Planes {
  const maps = dark.filter((_, channel) => !model.blank?.includes(channel));
  return mapChannels(planes, (samples, channel) =>
    scoped(() => {
      const noisy = Raster.from(samples, planes);
      const excess = Raster.from(excessOver(planes, maps[channel], origin), planes);
      const { sigmas } = new EvenNoise(
        smooth(new Raster(noisy), noisy, 1),
        varianceOf(model, channel),
      );
      const ratios = excess
        .divide(excess, sigmas.multiply(sigmas, sigmas))
        .shift(excess, 1, 1 / MOST_WEIGHT);
      const weights = ratios.divide(sigmas.fill(1), ratios);
      const usual = smooth(sigmas, weights, AROUND);
      const around = new Raster(noisy).multiply(noisy, weights);
      smooth(around, around, AROUND).divide(around, usual);
      noisy.mix(1, noisy, -1, around).multiply(noisy, weights).divide(noisy, usual);
      return noisy.mix(1, noisy, 1, around).toSamples();
    }),
  );
}

function excessOver(
  tile: Planes,
  { excess, width: stride }: DarkMaps,
  origin: Point,
): Float32Array {
  const { width, height, depth } = tile;
  const [repeated] = createPlanes(tile, 1).channels;
  for (let row = 0; row < height * depth; row++) {
    const start = (origin.y + (row % height)) * stride + origin.x;
    repeated.set(excess.subarray(start, start + width), row * width);
  }
  return repeated;
}
