import type { Frame } from '../../core/image/frame.ts';
import type { Range } from '../../core/noise/model.ts';
import { createPlanes, type Planes, type Rect } from '../../core/image/planes.ts';
import type { Layout, Samples } from '../../formats/index.ts';
import { arrayTypeOf, colourSamples, samplesInPlane } from '../../formats/image/samples.ts';
import { fromHalf, toHalf } from '../../core/image/half-float.ts';

/** Programs mark missing samples with the largest floats, and no measurement comes near them. */
const LARGEST_DATUM = 1e30;

/** The samples of a pixel that are cleaned together, by their places in it. */
export type Band = readonly number[];

/** One band for a colour, or one for each separate channel. Alpha and masks are in none. */
export function bandsOf(layout: Layout): Band[] {
  const places = Array.from({ length: colourSamples(layout) }, (_, place) => place);
  return layout.colour === 'separate' ? places.map((place) => [place]) : [places];
}

/** What the sample type can hold. Floats have no limits. */
export function limitsOf({ sampleType: { kind, bits } }: Layout): Range | undefined {
  if (kind === 'float') return undefined;
  const low = kind === 'int' ? -(2 ** (bits - 1)) : 0;
  return { low, high: low + 2 ** bits - 1 };
}

/** The memory that a plane takes. */
export function bytesInPlane(layout: Layout): number {
  return samplesInPlane(layout) * arrayTypeOf(layout.sampleType).BYTES_PER_ELEMENT;
}

/** Gives the nearest value that the file can hold, so that a preview shows what is saved. */
export function roundingFor(layout: Layout): (value: number) => number {
  const limits = limitsOf(layout);
  if (limits)
    return (value) => Math.floor(Math.min(Math.max(value, limits.low), limits.high) + 0.5);
  return layout.sampleType.bits === 16 ? (value) => fromHalf(toHalf(value)) : (value) => value;
}

/** Copies a tile from one plane to another, alpha and all. */
export function copyTile(layout: Layout, tile: Rect, from: Samples, to: Samples): void {
  for (let y = tile.y; y < tile.y + tile.height; y++) {
    const start = (y * layout.width + tile.x) * layout.samplesPerPixel;
    to.set(from.subarray(start, start + tile.width * layout.samplesPerPixel), start);
  }
}

/** One band of a picture's stored samples, as the floats that the pipeline works on. */
export class FloatView {
  private readonly round: (value: number) => number;
  private readonly opaque: number;
  /** As the samples hold it. */
  private readonly noData?: number;
  /** Set for whole numbers of up to 16 bits with no alpha: most pictures, which get short loops. */
  private readonly plainLimits?: Range;

  constructor(
    private readonly layout: Layout,
    private readonly band: Band,
  ) {
    this.round = roundingFor(layout);
    this.opaque = limitsOf(layout)?.high ?? 1;
    const { noData, sampleType } = layout;
    const isSingle = sampleType.kind === 'float' && sampleType.bits <= 32;
    this.noData = noData !== undefined && isSingle ? Math.fround(noData) : noData;
    if (layout.alpha === 'none' && noData === undefined && layout.sampleType.bits <= 16)
      this.plainLimits = limitsOf(layout);
  }

  frame(samples: Samples): Frame {
    const { width, height } = this.layout;
    return { width, height, crop: (rect) => this.read([samples], rect) };
  }

  /** Samples that are not finite, are no data or a stamp, or are wholly transparent, become NaN. */
  read(frames: readonly Samples[], box: Rect): Planes {
    const planes = createPlanes({ ...box, depth: frames.length }, this.band.length);
    const step = this.layout.samplesPerPixel;
    frames.forEach((samples, frame) => {
      for (let y = 0; y < box.height; y++) {
        const pixel = this.indexOf(box.x, box.y + y);
        const start = (frame * box.height + y) * box.width;
        this.band.forEach((place, channel) => {
          const row = planes.channels[channel].subarray(start, start + box.width);
          if (this.plainLimits) readPlainRow(samples.subarray(pixel + place), step, row);
          else this.readRow(samples, pixel, place, row);
          if (box.y + y === 0) row.fill(NaN, 0, Math.max((this.layout.stamp ?? 0) - box.x, 0));
        });
      }
    });
    return planes;
  }

  /**
   * Stores the `tile` of one `frame` of `clean`, which covers `box`. `target` must hold the
   * original samples: they stay where `clean` is NaN.
   */
  write(clean: Planes, part: { box: Rect; tile: Rect; frame: number }, target: Samples): void {
    const { box, tile, frame } = part;
    const step = this.layout.samplesPerPixel;
    for (let y = tile.y; y < tile.y + tile.height; y++) {
      const pixel = this.indexOf(tile.x, y);
      const start = (frame * box.height + y - box.y) * box.width + tile.x - box.x;
      this.band.forEach((place, channel) => {
        const row = clean.channels[channel].subarray(start, start + tile.width);
        if (this.plainLimits)
          writePlainRow(row, target.subarray(pixel + place), step, this.plainLimits);
        else this.writeRow(row, target, pixel, place);
      });
    }
  }

  private indexOf(x: number, y: number): number {
    return (y * this.layout.width + x) * this.layout.samplesPerPixel;
  }

  private readRow(samples: Samples, pixel: number, place: number, row: Float32Array): void {
    const { samplesPerPixel, alpha } = this.layout;
    const hasAlpha = alpha !== 'none';
    for (let x = 0; x < row.length; x++, pixel += samplesPerPixel) {
      let value = samples[pixel + place];
      if (value === this.noData) value = NaN;
      if (hasAlpha) value /= this.coverage(samples, pixel);
      row[x] = Math.abs(value) < LARGEST_DATUM ? value : NaN;
    }
  }

  private writeRow(row: Float32Array, target: Samples, pixel: number, place: number): void {
    const { samplesPerPixel, alpha } = this.layout;
    const isPremultiplied = alpha === 'premultiplied';
    for (let x = 0; x < row.length; x++, pixel += samplesPerPixel) {
      if (!Number.isFinite(row[x])) continue;
      const stored = target[pixel + place];
      // A float holds 24 bits. What it dropped of a wider sample is put back.
      let value = row[x] + (stored - Math.fround(stored));
      if (isPremultiplied) value = this.premultiply(value, this.coverage(target, pixel), stored);
      value = this.round(value);
      // No datum may turn into a gap.
      if (value === this.noData) value = stored;
      target[pixel + place] = value;
    }
  }

  /** Whole-number colour may not outgrow its alpha, unless it had already. */
  private premultiply(value: number, coverage: number, stored: number): number {
    if (this.layout.sampleType.kind === 'float') return value * coverage;
    return Math.min(value * coverage, Math.max(this.opaque * coverage, stored));
  }

  /** What a pixel's colour was multiplied by: NaN if it is hidden, and 1 unless premultiplied. */
  private coverage(samples: Samples, pixel: number): number {
    const alpha = samples[pixel + this.layout.samplesPerPixel - 1];
    if (!(alpha > 0)) return NaN;
    return this.layout.alpha === 'premultiplied' ? alpha / this.opaque : 1;
  }
}

function readPlainRow(samples: Samples, step: number, row: Float32Array): void {
  if (step === 1) row.set(samples.subarray(0, row.length));
  else for (let x = 0; x < row.length; x++) row[x] = samples[x * step];
}

function writePlainRow(row: Float32Array, target: Samples, step: number, limits: Range): void {
  const { low, high } = limits;
  for (let x = 0; x < row.length; x++) {
    const value = row[x];
    // Above 0, cutting off the fraction rounds down. NaN passes none of the three tests.
    if (value >= high) target[x * step] = high;
    else if (value > low) target[x * step] = ((value - low + 0.5) | 0) + low;
    else if (value <= low) target[x * step] = low;
  }
}
