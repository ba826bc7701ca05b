import { createPlanes } from '../../src/core/image/planes.ts';
import { Random } from '../../src/core/random.ts';

/** A ramp, a disc, bricks and fine stripes, on 0…255. Later frames drift by `drift` pixels each. */
export function scene({ width, height, depth = 1, channels = 1, drift = 0 }) {
  const planes = createPlanes({ width, height, depth }, channels);
  planes.channels.forEach((samples, channel) => {
    for (let at = 0; at < samples.length; at++) {
      const x = (at % width) + drift * Math.floor(at / (width * height));
      const y = Math.floor(at / width) % height;
      const level = sceneLevel(x % 96, y % 96);
      // As in an opponent colour space: the later channels are weaker and centred on zero.
      samples[at] = channel === 0 ? level : (level - 128) / (3 * channel);
    }
  });
  return planes;
}

function sceneLevel(x, y) {
  if (Math.hypot(x - 26, y - 24) < 15) return 215;
  if (y >= 52 && x < 44) return (x + 8 * Math.floor(y / 8)) % 16 < 2 || y % 8 < 2 ? 190 : 90;
  if (x >= 52 && y >= 30) return 128 + 45 * Math.sin(1.1 * x + 0.5 * y);
  return 40 + 0.8 * x + 0.4 * y;
}

export function addNoise(planes, sigma, seed = 1) {
  const random = new Random(seed);
  const noisy = (samples) => samples.map((value) => value + sigma * random.normal());
  return { ...planes, channels: planes.channels.map(noisy) };
}

export function psnr(planes, truth) {
  let [sum, count] = [0, 0];
  planes.channels.forEach((samples, channel) => {
    samples.forEach((value, at) => (sum += (value - truth.channels[channel][at]) ** 2));
    count += samples.length;
  });
  return 10 * Math.log10((255 ** 2 * count) / sum);
}

export function crop(planes, { x, y, width, height }) {
  const cropped = createPlanes({ width, height, depth: planes.depth }, planes.channels.length);
  cropped.channels.forEach((samples, channel) => {
    for (let row = 0; row < height * planes.depth; row++) {
      const start =
        (Math.floor(row / height) * planes.height + y + (row % height)) * planes.width + x;
      samples.set(planes.channels[channel].subarray(start, start + width), row * width);
    }
  });
  return cropped;
}
