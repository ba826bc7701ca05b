import { develop } from '../../core/raw/develop.ts';
import type { Sensor } from '../../core/raw/sensor.ts';
import type { Bitmap, Range } from '../../protocol/index.ts';
import type { Samples } from '../../engine/index.ts';
import { applyCurve, applyMatrix, type ColourMatrix } from './colour-matrix.ts';
import { lookUp, type ColourTable } from './colour-table.ts';
import { reduce, reducedSize, type Region } from './reduce.ts';

/** One channel on view. */
export interface Source {
  readonly samples: Samples;
  /** If given, it is shown in their place. Its values are `scale` times theirs. */
  readonly result?: { readonly samples: Samples; readonly scale: number };
  /** The places of its components in a pixel. */
  readonly components: readonly number[];
  /** The values shown as black and as white. */
  readonly range: Range;
  readonly lut?: Uint8Array;
  /** Of camera RAW, in stops. */
  readonly exposure?: number;
}

/** From a picture's colours to the screen's. A grey's curve comes before its look-up table. */
export type ColourTransform =
  ColourMatrix | ColourTable | { readonly kind: 'curve'; readonly curve: Float32Array };

export interface PaintJob {
  readonly sources: readonly Source[];
  readonly region: Region;
  /** If given, what is shown is the samples less the result, amplified this much. */
  readonly gain?: number;
  readonly alpha?: { sample: number; opaque: number; isPremultiplied: boolean };
  readonly profile?: ColourTransform;
  /** Of camera RAW, whose samples are developed before the range applies. */
  readonly sensor?: Sensor;
}

const MID_GREY = 128;

/** Turns samples into pixels for the screen. Channels add their light, as in a composite. */
export function paint(job: PaintJob): Bitmap {
  const { sources, region, alpha, profile } = job;
  const size = reducedSize(region);
  const rgba = new Uint8ClampedArray(4 * size.width * size.height).fill(255);
  const opacity =
    alpha &&
    sources[0] &&
    reduce(sources[0].samples, region, alpha).map((value) => value / alpha.opaque);
  const isDifference = job.gain !== undefined;

  if (profile && profile.kind !== 'curve' && sources.length === 1 && !isDifference) {
    const components = levelsOf(sources[0], job, opacity).map(saturate);
    if (profile.kind === 'table') lookUp(profile, components, rgba);
    else applyMatrix(profile, components, rgba);
  } else {
    const light = new Float64Array(rgba.length).fill(isDifference ? MID_GREY : 0);
    for (const source of sources) {
      const components = levelsOf(source, job, opacity);
      if (!isDifference) components.forEach(saturate);
      if (!isDifference && profile?.kind === 'curve') applyCurve(profile.curve, components[0]);
      addLight(light, components, { lut: source.lut, isDifference });
    }
    rgba.set(light);
  }
  for (let pixel = 0; pixel < rgba.length / 4; pixel++) {
    rgba[4 * pixel + 3] = opacity ? 255 * opacity[pixel] : 255;
  }
  return { ...size, pixels: new Uint8Array(rgba.buffer) };
}

/** Each component in units of the display range: 0 to 1 within it, or a signed difference. */
function levelsOf(source: Source, job: PaintJob, opacity?: Float64Array): Float64Array[] {
  const { region, alpha, gain, sensor } = job;
  const [low, high] = source.range;
  const weight = alpha && !alpha.isPremultiplied ? alpha.sample : undefined;
  const { samples, components, result } = source;
  const valuesOf = (samples: Samples, scale = 1): Float64Array[] => {
    const values = components.map((sample) => reduce(samples, region, { sample, weight }));
    if (sensor) return developed(values, sensor, source.exposure);
    return scale === 1 ? values : values.map((each) => each.map((value) => value / scale));
  };
  const shown = valuesOf(result?.samples ?? samples, result?.scale);
  const originals = gain === undefined ? undefined : valuesOf(samples);
  return shown.map((levels, component) => {
    const original = originals?.[component];
    for (let pixel = 0; pixel < levels.length; pixel++) {
      const coverage = opacity && alpha?.isPremultiplied ? opacity[pixel] : 1;
      const value =
        original && gain
          ? (gain * (original[pixel] - levels[pixel])) / coverage
          : levels[pixel] / coverage - low;
      levels[pixel] = value / (high - low) || 0;
    }
    return levels;
  });
}

/** In place, to 16-bit sRGB. */
function developed(
  colours: Float64Array[],
  sensor: Sensor,
  exposure = sensor.exposure,
): Float64Array[] {
  const step = colours.length;
  const linear = new Float64Array(step * colours[0].length);
  colours.forEach((values, colour) =>
    values.forEach((value, pixel) => (linear[step * pixel + colour] = value)),
  );
  const shown = develop(linear, sensor, { exposure });
  colours.forEach((values, colour) =>
    values.forEach((_, pixel) => (values[pixel] = shown[step * pixel + colour])),
  );
  return colours;
}

function saturate(levels: Float64Array): Float64Array {
  for (let i = 0; i < levels.length; i++) levels[i] = Math.min(Math.max(levels[i], 0), 1);
  return levels;
}

function addLight(
  light: Float64Array,
  components: Float64Array[],
  { lut, isDifference }: { lut?: Uint8Array; isDifference: boolean },
): void {
  // More ink is less light.
  const sign = components.length === 4 ? -1 : 1;
  for (let primary = 0; primary < 3; primary++) {
    const levels = components[components.length > 1 ? primary : 0];
    const ramp = lut?.subarray(256 * primary, 256 * (primary + 1));
    const full = sign * (ramp ? ramp[255] - ramp[0] : 255);
    for (let pixel = 0; pixel < levels.length; pixel++) {
      light[4 * pixel + primary] +=
        ramp && !isDifference ? ramp[Math.round(255 * levels[pixel])] : full * levels[pixel];
    }
  }
}
