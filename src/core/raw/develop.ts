import type { Sensor } from './sensor.ts';

const WHITE = 65535;

/** Fine enough that neighbouring entries differ by under a thirtieth of an 8-bit level. */
const CURVE_STEPS = 2 ** 17;

let curve: Uint16Array | undefined;

function srgbCurve(): Uint16Array {
  return (curve ??= Uint16Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const light = step / CURVE_STEPS;
    const value = light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
    return Math.round(WHITE * value);
  }));
}

/**
 * A plain development of any run of a camera's interleaved pixels, to 16-bit sRGB: the white balance
 * and the colour matrix, with no tone curve. `exposure` is in stops.
 */
export function develop(
  samples: ArrayLike<number>,
  { black, white, balance, toSrgb }: Sensor,
  { exposure = 0 } = {},
): Uint16Array {
  const table = srgbCurve();
  const developed = new Uint16Array(samples.length);
  const count = balance.length;
  const factors = Float64Array.from(balance, (factor) => factor / (white - black));
  const matrix = Float64Array.from(toSrgb, (entry) => entry * 2 ** exposure * CURVE_STEPS);
  const balanced = new Float64Array(count);
  for (let pixel = 0; pixel < samples.length; pixel += count) {
    // All colours are clipped where the first is, or a blown highlight would be pink.
    for (let from = 0; from < count; from++) {
      const light = (samples[pixel + from] - black) * factors[from];
      balanced[from] = light < 1 ? light : 1;
    }
    for (let to = 0; to < count; to++) {
      let step = 0.5;
      for (let from = 0; from < count; from++) step += matrix[to * count + from] * balanced[from];
      developed[pixel + to] = table[step > CURVE_STEPS ? CURVE_STEPS : step > 0 ? step | 0 : 0];
    }
  }
  return developed;
}
