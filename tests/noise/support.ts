import { paint, repaint } from '../../bench/support/sensors.ts';
import { findMethod } from '../../src/core/methods/registry.ts';
import { cleanTile } from '../../src/core/denoise/pipeline.ts';
import { Random } from '../../src/core/random.ts';
import { DEFAULT_SETTINGS } from '../../src/core/denoise/settings.ts';
import { surveyNoise } from '../../src/core/noise/measure/survey.ts';
import { crop } from '../support/pictures.ts';

export const SIZE = { width: 160, height: 160 };

export function frameOf(planes, z = 0) {
  const { width, height } = planes;
  const channels = planes.channels.map((samples) => samples.subarray(z * width * height));
  return { width, height, crop: (rect) => crop({ width, height, depth: 1, channels }, rect) };
}

export function measure(planes, bits = 32) {
  return surveyNoise({
    frameCount: planes.depth,
    limits: bits < 32 ? { low: 0, high: 2 ** bits - 1 } : undefined,
    readFrame: async (z) => frameOf(planes, z),
  });
}

/** Measures and cleans in one tile, with `fast` unless told otherwise, as if for a file of `bits`. */
export async function clean(planes, bits = 32, settings = {}) {
  const result = cleanTile(planes, {
    ...DEFAULT_SETTINGS,
    method: findMethod('fast'),
    model: settings.model ?? (await measure(planes, bits)),
    stripes: undefined,
    origin: { x: 0, y: 0 },
    isRounded: bits < 32,
    checkpoint: () => {},
    ...settings,
  });
  return bits < 32 ? quantise(result, bits) : result;
}

export function quantise(planes, bits) {
  return repaint(planes, (value) => Math.min(Math.max(Math.round(value), 0), 2 ** bits - 1));
}

/** Slopes, a disc and fine stripes, from 30 to 220, with a different colour in each part. */
export function landscape(channels = 1, size = SIZE) {
  const level = (x, y, _, channel) => {
    if (Math.hypot(x - 50, y - 45) < 28) return 215 - 30 * channel;
    if (x > 100 && y > 90) return 128 + 45 * Math.sin(1.1 * x + 0.5 * y);
    return 30 + 10 * channel + (90 * x) / size.width + (70 * y) / size.height;
  };
  return paint(size, level, channels);
}

/** Adds noise that is a sum of `across` by `down` neighbouring draws. */
export function addCoarseNoise(planes, sigma, [across, down]) {
  const random = new Random(3);
  const size = { width: planes.width + across, height: planes.height + down };
  const draws = paint(size, () => random.normal(), planes.channels.length);
  return repaint(planes, (value, x, y, _, channel) => {
    let total = 0;
    for (let at = 0; at < across * down; at++) {
      total +=
        draws.channels[channel][(y + Math.floor(at / across)) * size.width + x + (at % across)];
    }
    return value + (sigma * total) / Math.sqrt(across * down);
  });
}

/** The root mean square difference. */
export function distance(one, other) {
  let total = 0;
  one.channels.forEach((samples, channel) =>
    samples.forEach((value, at) => (total += (value - other.channels[channel][at]) ** 2)),
  );
  return Math.sqrt(total / (one.channels.length * one.channels[0].length));
}
