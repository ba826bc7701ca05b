import { indices } from '../../core/image/statistics.ts';
import { colourAt, type Sensor } from '../../core/raw/sensor.ts';
import { blackAt, rowStart, type SensorFrame } from '../dng/parts.ts';
import type { Directory } from '../metadata/directory.ts';
import { DNG, realsOf } from '../metadata/dng.ts';
import { levelsOf } from './frame.ts';
import type { Facts } from './libraw.ts';

/** No filter passes so much less light than another. */
const MOST_IMBALANCE = 100;

/** A step that meets every row of either pattern. */
const SURVEYED_ROW = 5;

function asBalance(factors: readonly number[]): number[] | undefined {
  const least = Math.min(...factors);
  const balance = factors.map((factor) => factor / least);
  return least > 0 && balance.every((factor) => factor < MOST_IMBALANCE) ? balance : undefined;
}

/** For a camera that chose its white balance and did not record it: the scene is grey on average. */
function greyWorld(frame: SensorFrame): number[] {
  const { image, pattern, samples, samplesPerPixel } = frame;
  const [sums, counts] = [new Float64Array(3), new Float64Array(3)];
  for (let y = 0; y < image.height; y += SURVEYED_ROW) {
    const start = rowStart(frame, y);
    for (let x = 0; x < image.width * samplesPerPixel; x++) {
      const colour = pattern ? colourAt(pattern, x, y) : x % 3;
      sums[colour] += samples[start + x] - blackAt(frame, x, y);
      counts[colour]++;
    }
  }
  return indices(3).map((colour) => counts[colour] / sums[colour]);
}

export function daylightOf({ color_data: { pre_mul: factors } }: Facts): number[] {
  return asBalance(factors.slice(0, 3)) ?? [1, 1, 1];
}

/** NoiseProfile has a gain and a floor for each colour, or for all, on a scale of 0 to 1. */
function noiseOf(directories: readonly Directory[], span: number): Sensor['noise'] {
  const [stated = []] = directories
    .map((directory) => realsOf(directory, DNG.noiseProfile))
    .filter(({ length }) => length === 2 || length >= 6);
  const noise = indices(3).map((colour) => {
    const [gain, floor] = stated.slice(stated.length > 2 ? 2 * colour : 0);
    return { gain: gain * span, floor: Math.max(floor, 0) * span ** 2 };
  });
  const isSound = ({ gain, floor }: (typeof noise)[0]): boolean =>
    gain >= 0 && gain < span && floor < span ** 2 && gain + floor > 0;
  return noise.every(isSound) ? noise : undefined;
}

/** `directories` are a DNG's. */
export function sensorOf(
  facts: Facts,
  frame: SensorFrame,
  directories: readonly Directory[],
): Sensor {
  const { cam_mul: asShot, rgb_cam: matrix, dng_levels: levels } = facts.color_data;
  const { black, white } = levelsOf(frame);
  const exposure = Math.abs(levels.baseline_exposure) < 10 ? levels.baseline_exposure : 0;
  if (facts.colors === 1) return { black, white, exposure, balance: [1], toSrgb: [1] };
  const balance = asBalance(asShot[0] === -1 ? greyWorld(frame) : asShot.slice(0, 3));
  const toSrgb = matrix.flatMap((row) => row.slice(0, 3));
  return {
    black,
    white,
    exposure,
    balance: balance ?? daylightOf(facts),
    toSrgb: toSrgb.every((entry) => Math.abs(entry) < 100) ? toSrgb : [1, 0, 0, 0, 1, 0, 0, 0, 1],
    // Once it is demosaiced, the noise is no longer what the profile says.
    ...(frame.pattern && { pattern: frame.pattern, noise: noiseOf(directories, white - black) }),
  };
}
