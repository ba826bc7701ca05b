import type { Histogram, Range } from '../../protocol/index.ts';
import type { Samples } from '../../engine/index.ts';

export interface HistogramJob {
  readonly samples: Samples;
  readonly samplesPerPixel: number;
  readonly components: readonly number[];
}

const MOST_BINS = 128;
const MOST_PIXELS = 200_000;
const OUTLIERS = 0.001;

export function histogram(job: HistogramJob): Histogram {
  const values = sampleValues(job).sort();
  const between = (share: number): Range => {
    const skipped = Math.floor(share * values.length);
    const [low = 0, high = 0] = [values.at(skipped), values.at(-1 - skipped)];
    return high > low ? [low, high] : share > 0 ? between(0) : [low, low + (Math.abs(low) || 1)];
  };
  const extent = between(0);
  // Every bin holds the same number of whole values, or the plot would look like a comb.
  const isWhole = !(job.samples instanceof Float32Array || job.samples instanceof Float64Array);
  const span = extent[1] - extent[0];
  const binWidth = isWhole ? Math.ceil((span + 1) / MOST_BINS) : span / (MOST_BINS - 1);
  const counts = new Array<number>(Math.floor(span / binWidth) + 1).fill(0);
  for (const value of values) counts[Math.floor((value - extent[0]) / binWidth)]++;
  return { extent, bulk: between(OUTLIERS), counts };
}

function sampleValues({ samples, samplesPerPixel, components }: HistogramJob): Float64Array {
  const pixels = samples.length / samplesPerPixel;
  const step = Math.max(1, (pixels * components.length) / MOST_PIXELS);
  const values: number[] = [];
  for (let pixel = 0; pixel < pixels; pixel += step) {
    for (const sample of components) {
      const value = samples[Math.floor(pixel) * samplesPerPixel + sample];
      if (Number.isFinite(value)) values.push(value);
    }
  }
  return Float64Array.from(values);
}
