import type { Layout, Samples } from '../image/picture.ts';
import {
  arrayTypeOf,
  bytesOf,
  colourSamples,
  fullScale,
  samplesIn,
  samplesInPlane,
} from '../image/samples.ts';

/** The stored values of black and of white. */
interface Range {
  readonly low: number;
  readonly high: number;
}

/** Floats that stay within this are taken to run from 0 to 1, with some overshoot. */
const UNIT_RANGE: Range = { low: -0.5, high: 4 };

function extremesOf(samples: Samples, layout: Layout): Range {
  const count = colourSamples(layout);
  let [low, high] = [Infinity, -Infinity];
  for (let pixel = 0; pixel < samples.length; pixel += layout.samplesPerPixel) {
    for (let at = pixel; at < pixel + count; at++) {
      if (Number.isFinite(samples[at]))
        [low, high] = [Math.min(low, samples[at]), Math.max(high, samples[at])];
    }
  }
  return { low, high };
}

/** Signed, 32-bit and floating-point samples have no black and white but those of their data. */
function rangeOf(samples: Samples, layout: Layout, warnings: string[]): Range {
  const { kind, bits } = layout.sampleType;
  if (kind === 'uint' && bits <= 16) return { low: 0, high: fullScale(layout) };
  const { low, high } = extremesOf(samples, layout);
  const range =
    kind === 'float' && low >= UNIT_RANGE.low && high <= UNIT_RANGE.high && high >= 0.01
      ? { low: 0, high: 1 }
      : { low, high };
  const [black, white] = [range.low, range.high].map((value) => Number(value.toPrecision(7)));
  const clipped = low < range.low || high > range.high ? ', and what lay beyond was clipped' : '';
  warnings.push(`The values from ${black} to ${white} were spread from black to white${clipped}.`);
  return range;
}

/** With straight alpha or, if `to` has none, on white paper. CMYK stays CMYK. The output is warnings. */
export function rescale(
  { from, to }: { from: Layout; to: Layout },
  bytes: Buffer,
): { output: string[]; bytes: Buffer } {
  const samples = samplesIn(bytes, from.sampleType);
  const warnings: string[] = [];
  const { low, high } = rangeOf(samples, from, warnings);
  const [fromCount, toCount] = [colourSamples(from), colourSamples(to)];
  const [opaque, top] = [fullScale(from), fullScale(to)];
  const paper = from.colour === 'cmyk' ? 0 : 1;
  const result = new (arrayTypeOf(to.sampleType))(samplesInPlane(to));
  const clamp = (value: number): number => Math.min(Math.max(value, 0), 1);
  for (let read = 0, written = 0; read < samples.length; read += from.samplesPerPixel) {
    const alpha =
      from.alpha === 'none' ? 1 : clamp(samples[read + from.samplesPerPixel - 1] / opaque);
    for (let channel = 0; channel < toCount; channel++) {
      let value = (samples[read + (channel % fromCount)] - low) / (high - low);
      if (from.alpha === 'premultiplied' && alpha > 0) value /= alpha;
      value = clamp(from.minIsWhite ? 1 - value : value);
      if (to.alpha === 'none') value = value * alpha + paper * (1 - alpha);
      result[written++] = Math.round(value * top);
    }
    if (to.alpha !== 'none') result[written++] = Math.round(alpha * top);
  }
  return { output: warnings, bytes: bytesOf(result) };
}
