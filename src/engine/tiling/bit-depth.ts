import type { Rect } from '../../core/image/planes.ts';
import type { Range } from '../../core/noise/model.ts';
import { colourSamples, fullScale } from '../../formats/image/samples.ts';
import type { Layout, Samples, SampleType } from '../../formats/index.ts';
import { limitsOf } from './samples.ts';

const SAMPLE_TYPES = {
  '8': { kind: 'uint', bits: 8 },
  '16': { kind: 'uint', bits: 16 },
  float: { kind: 'float', bits: 32 },
} as const satisfies Record<string, SampleType>;

/** Grey floats that mostly lie within this run from 0 to 1. */
const UNIT_RANGE: Range = { low: -0.25, high: 1.25 };

/** A result whose samples are of another type than the source's. */
export interface Conversion {
  readonly layout: Layout;
  /** What the values are multiplied by. */
  readonly scale: number;
}

/**
 * White stays white, so that an image looks the same. But grey values may be measurements, and are
 * kept if either type has no white: floats, and signed or 32-bit numbers.
 */
export async function conversionTo(
  bitDepth: keyof typeof SAMPLE_TYPES | undefined,
  from: Layout,
  measureRanges: () => Promise<readonly Range[]>,
): Promise<Conversion | undefined> {
  const { kind, bits } = from.sampleType;
  const sampleType = bitDepth && SAMPLE_TYPES[bitDepth];
  if (!sampleType || (sampleType.kind === kind && sampleType.bits === bits)) return undefined;
  const layout = { ...from, sampleType };
  const isUnit = ({ low, high }: Range): boolean =>
    low >= UNIT_RANGE.low && high <= UNIT_RANGE.high;
  const hasWhite =
    colourSamples(from) > 1 && from.colour !== 'separate'
      ? true
      : sampleType.kind === 'uint' &&
        (kind === 'float' ? (await measureRanges()).every(isUnit) : kind === 'uint' && bits <= 16);
  return { layout, scale: hasWhite ? fullScale(layout) / fullScale(from) : 1 };
}

/** Like `copyTile`, into the other type. Returns how many samples did not fit. */
export function convertTile(
  { layout: source, samples }: { layout: Layout; samples: Samples },
  { layout, scale }: Conversion,
  { tile, target }: { tile: Rect; target: Samples },
): number {
  const { width, samplesPerPixel: step } = layout;
  const limits = limitsOf(layout);
  let clipped = 0;
  for (let place = 0; place < step; place++) {
    const isAlpha = layout.alpha !== 'none' && place === step - 1;
    const factor = isAlpha ? fullScale(layout) / fullScale(source) : scale;
    for (let y = tile.y; y < tile.y + tile.height; y++) {
      const start = (y * width + tile.x) * step;
      for (let at = start + place; at < start + tile.width * step; at += step) {
        const value = limits ? Math.round(factor * samples[at]) : factor * samples[at];
        const fits = !limits || (value >= limits.low && value <= limits.high);
        if (!fits) clipped++;
        target[at] = fits ? value : value > limits.high ? limits.high : limits.low;
      }
    }
  }
  return clipped;
}
