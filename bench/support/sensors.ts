// Simulated microscopes and cameras, for the benchmark and the tests of measured noise.
import { mapChannels } from '../../src/core/image/arithmetic.ts';
import { createPlanes, type Planes, type Size } from '../../src/core/image/planes.ts';
import { Random } from '../../src/core/random.ts';

export type Painter = (x: number, y: number, z: number, channel: number) => number;

export function paint(size: Size & { depth?: number }, level: Painter, channels = 1): Planes {
  return repaint(createPlanes(size, channels), (_, ...place) => level(...place));
}

export function repaint(
  planes: Planes,
  change: (value: number, ...place: Parameters<Painter>) => number,
): Planes {
  const { width, height } = planes;
  return mapChannels(planes, (samples, channel) =>
    samples.map((value, at) => {
      const row = Math.floor(at / width);
      return change(value, at % width, row % height, Math.floor(row / height), channel);
    }),
  );
}

/** By Knuth's products, or as a Gaussian where the two no longer differ. */
export function poisson(mean: number, random: Random): number {
  if (mean > 60) return Math.round(mean + Math.sqrt(mean) * random.normal());
  const limit = Math.exp(-mean);
  let count = 0;
  for (let product = random.uniform(); product > limit; product *= random.uniform()) count++;
  return count;
}

export interface Detector {
  readonly gain: number;
  readonly offset: number;
  /** In the file's units. */
  readonly readNoise: number;
}

/** What a 12-bit detector records of so many photons. */
export function detect(photons: Planes, { gain, offset, readNoise }: Detector, seed = 1): Planes {
  const random = new Random(seed);
  return repaint(photons, (mean) => {
    const value = offset + gain * poisson(mean, random) + readNoise * random.normal();
    return Math.min(Math.max(Math.round(value), 0), 4095);
  });
}

const WHITE_BALANCE = [2, 1, 1.6];
const GAMMA = 2.2;

/**
 * An 8-bit colour picture through a Bayer sensor that counts `photons` at white, with demosaicing
 * and a tone curve. `truth` is the same exposure without its noise.
 */
export function photograph(scene: Planes, photons: number): { noisy: Planes; truth: Planes } {
  const random = new Random(photons);
  const develop = (record: (light: number) => number): Planes => {
    const mosaic = paint(scene, (x, y) => {
      const channel = filterAt(x, y);
      const full = photons / WHITE_BALANCE[channel];
      return record(full * (scene.channels[channel][y * scene.width + x] / 255) ** GAMMA) / full;
    });
    return repaint(demosaic(mosaic), (light) =>
      Math.round(255 * Math.min(Math.max(light, 0), 1) ** (1 / GAMMA)),
    );
  };
  return {
    noisy: develop((light) => poisson(light, random) + random.normal()),
    truth: develop((light) => light),
  };
}

function filterAt(x: number, y: number): number {
  return (x & 1) + (y & 1);
}

/** Green from its neighbours, and then red and blue from their differences with it. */
function demosaic(mosaic: Planes): Planes {
  const { width, height } = mosaic;
  const spread = (channel: number, x: number, y: number, value: (at: number) => number): number => {
    if (filterAt(x, y) === channel) return value(y * width + x);
    let [total, count] = [0, 0];
    for (let row = Math.max(y - 1, 0); row <= Math.min(y + 1, height - 1); row++) {
      for (let column = Math.max(x - 1, 0); column <= Math.min(x + 1, width - 1); column++) {
        if (filterAt(column, row) !== channel) continue;
        total += value(row * width + column);
        count++;
      }
    }
    return total / count;
  };
  const [raw] = mosaic.channels;
  const [green] = paint(mosaic, (x, y) => spread(1, x, y, (at) => raw[at])).channels;
  const difference = (at: number): number => raw[at] - green[at];
  return paint(mosaic, (x, y, _, c) => green[y * width + x] + spread(c, x, y, difference), 3);
}

/** The samples of one channel at the places that are chosen. */
export function samplesWhere(
  { width, height, channels }: Planes,
  isChosen: (x: number, y: number, z: number) => boolean,
  channel = 0,
): number[] {
  return [...channels[channel]].filter((_, at) => {
    const row = Math.floor(at / width);
    return isChosen(at % width, row % height, Math.floor(row / height));
  });
}
