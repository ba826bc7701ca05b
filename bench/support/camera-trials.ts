// What a photograph may go through, for the benchmark and the tests of the photo presets.
import { decodeLight, encodeLight } from '../../src/core/image/light.ts';
import type { Planes } from '../../src/core/image/planes.ts';
import { indices, mean } from '../../src/core/image/statistics.ts';
import type { Clean } from './noise-trials.ts';
import { paint, photograph, repaint, samplesWhere } from './sensors.ts';

const SIXTEEN_BITS = 65535;

/** Cleans 8-bit sRGB as a 16-bit file in linear light, and gives it back under the curve. */
export async function cleanInLinearLight(clean: Clean, noisy: Planes): Promise<Planes> {
  const light = repaint(noisy, (level) => Math.round(decodeLight(257 * level, SIXTEEN_BITS)));
  return repaint(await clean(light, 16), (value) => encodeLight(value, SIXTEEN_BITS) / 257);
}

/**
 * Where the noise rises fourfold towards the corners, the dB that are lost there against noise that
 * is as strong all over.
 */
export async function cornerLoss(clean: Clean, scene: Planes): Promise<number> {
  const { width, height } = scene;
  const { noisy, truth } = photograph(scene, 6000);
  const fromCentre = (x: number, y: number): number =>
    ((2 * x) / width - 1) ** 2 / 2 + ((2 * y) / height - 1) ** 2 / 2;
  const rising = (x: number, y: number): number => 1 + 3 * fromCentre(x, y);
  const isInCorner = (x: number, y: number): boolean => fromCentre(x, y) > 0.6;
  const even = Math.sqrt(
    mean(
      samplesWhere(
        paint(scene, (x, y) => rising(x, y) ** 2),
        isInCorner,
      ),
    ),
  );
  const errorWith = async (gain: typeof rising): Promise<number> => {
    const lifted = repaint(noisy, (value, x, y, _, c) => {
      const level = truth.channels[c][y * width + x];
      return Math.min(Math.max(Math.round(level + gain(x, y) * (value - level)), 0), 255);
    });
    const squares = repaint(
      await clean(lifted, 8),
      (value, x, y, _, c) => (value - truth.channels[c][y * width + x]) ** 2,
    );
    return mean(indices(3).map((c) => mean(samplesWhere(squares, isInCorner, c))));
  };
  return 10 * Math.log10((await errorWith(rising)) / (await errorWith(() => even)));
}

/** In 8-bit levels, the widest gap between the channels of three greys under heavy noise. */
export async function greyCast(clean: Clean, photons = 40): Promise<number> {
  const [greys, side] = [[90, 130, 170], 96];
  const scene = paint({ width: 3 * side, height: 2 * side }, (x) => greys[Math.floor(x / side)], 3);
  const result = await clean(photograph(scene, photons).noisy, 8);
  const casts = greys.map((_, patch) => {
    const isInside = (x: number): boolean => Math.abs(x - (patch + 0.5) * side) < side / 4;
    const levels = indices(3).map((c) => mean(samplesWhere(result, isInside, c)));
    return Math.max(...levels.map((level) => Math.abs(level - mean(levels))));
  });
  return Math.max(...casts);
}
