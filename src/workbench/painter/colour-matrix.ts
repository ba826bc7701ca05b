/** A matrix profile joined to the screen's primaries. No table can follow its clipped edges. */
export interface ColourMatrix {
  readonly kind: 'matrix';
  /** Linear light at evenly spaced values, for red, green and blue. */
  readonly curves: readonly Float32Array[];
  /** Row after row, from the picture's linear light to the screen's. */
  readonly matrix: readonly number[];
}

const STEPS = 0xffff;

/** The curve of sRGB, which Display P3 shares. */
const ENCODED = Uint8ClampedArray.from({ length: STEPS + 1 }, (_, step) => {
  const light = step / STEPS;
  return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
});

/** Converts colours whose components run from 0 to 1, and writes them as RGBA. */
export function applyMatrix(
  { curves, matrix }: ColourMatrix,
  components: readonly Float64Array[],
  rgba: Uint8ClampedArray,
): void {
  const [red, green, blue] = components.map((levels, at) => applyCurve(curves[at], levels));
  for (let primary = 0; primary < 3; primary++) {
    const [r, g, b] = matrix.slice(3 * primary);
    for (let pixel = 0; pixel < red.length; pixel++) {
      const light = r * red[pixel] + g * green[pixel] + b * blue[pixel];
      rgba[4 * pixel + primary] = ENCODED[(STEPS * Math.min(Math.max(light, 0), 1) + 0.5) | 0];
    }
  }
}

/** In place, on levels from 0 to 1. */
export function applyCurve(curve: Float32Array, levels: Float64Array): Float64Array {
  const last = curve.length - 1;
  for (let pixel = 0; pixel < levels.length; pixel++) {
    const position = levels[pixel] * last;
    const index = Math.min(position | 0, last - 1);
    levels[pixel] = curve[index] + (position - index) * (curve[index + 1] - curve[index]);
  }
  return levels;
}
