import { randomLcg, randomNormal, randomPoisson } from 'd3-random';

const ELECTRONS_AT_WHITE = 170;
const READ_NOISE = 0.8;
/** A sensor's red and blue are less sensitive than its green, and are amplified afterwards. */
const SENSITIVITY = [0.55, 1, 0.65];

/** Turns linear RGB light into the 8-bit sRGB that a small sensor would give at a high ISO. */
export function photograph(light, { width, height }) {
  const source = randomLcg(12800);
  const photons = randomPoisson.source(source);
  const readNoise = randomNormal.source(source)(0, READ_NOISE);
  const filterAt = (x, y) => (x & 1) + (y & 1);

  const error = new Float32Array(width * height);
  for (let pixel = 0; pixel < error.length; pixel++) {
    const colour = filterAt(pixel % width, Math.floor(pixel / width));
    const scale = ELECTRONS_AT_WHITE * SENSITIVITY[colour];
    const expected = light[3 * pixel + colour] * scale;
    error[pixel] = (photons(expected)() + readNoise() - expected) / scale;
  }

  // Only the noise is demosaiced, which stands for a converter that leaves no artefacts of its own.
  const srgb = new Uint8ClampedArray(light.length);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const sums = [0, 0, 0];
      const weights = [0, 0, 0];
      for (let v = Math.max(y - 1, 0); v <= Math.min(y + 1, height - 1); v++) {
        for (let u = Math.max(x - 1, 0); u <= Math.min(x + 1, width - 1); u++) {
          const weight = u === x && v === y ? 12 : 1;
          sums[filterAt(u, v)] += weight * error[v * width + u];
          weights[filterAt(u, v)] += weight;
        }
      }
      for (let colour = 0, at = 3 * (y * width + x); colour < 3; colour++, at++) {
        srgb[at] = 255 * encode(light[at] + sums[colour] / weights[colour]);
      }
    }
  }
  return srgb;
}

function encode(linear) {
  return linear < 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
}
