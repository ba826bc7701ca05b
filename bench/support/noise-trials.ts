// What measured noise must leave intact. The benchmark cleans through the command line, and the
// tests in their own process.
import { cosineBasis } from '../../src/core/image/colour.ts';
import { noiseCurves, type NoiseModel } from '../../src/core/noise/model.ts';
import { indices, mean } from '../../src/core/image/statistics.ts';
import type { Planes } from '../../src/core/image/planes.ts';
import { Random } from '../../src/core/random.ts';
import { detect, type Detector, paint, photograph, repaint, samplesWhere } from './sensors.ts';

export type Bits = 8 | 16 | 32;
export type Clean = (noisy: Planes, bits: Bits) => Promise<Planes>;
export type Measure = (noisy: Planes, bits: Bits) => Promise<NoiseModel>;

export const DETECTOR: Detector = { gain: 2, offset: 100, readNoise: 1.5 };
const SQUARE = { width: 256, height: 256 };
const worst = (values: readonly number[]): number => Math.max(...values.map(Math.abs));
const fromCentre = (x: number, y: number): number => Math.hypot(x - 128, y - 128);

/** Hills and valleys of 10 to 150 photons. */
export function hills(x: number, y: number): number {
  return 80 + 70 * Math.sin(x / 17) * Math.cos(y / 23);
}

/** The largest share of its signal that cleaning adds to the sampling error of a flat region's mean. */
export async function intensityError(clean: Clean, detector = DETECTOR): Promise<number> {
  const [levels, side, border] = [[2, 50, 5, 200, 3, 20, 100, 10, 30], 96, 8];
  const regionAt = (x: number, y: number): number =>
    Math.floor(x / side) + 3 * Math.floor(y / side);
  const photons = paint({ width: 3 * side, height: 3 * side }, (x, y) => levels[regionAt(x, y)]);
  const noisy = detect(photons, detector);
  const result = await clean(noisy, 16);
  const isInside = (place: number): boolean => (place + border) % side >= 2 * border;
  const errors = levels.map((level, region) => {
    const [after, before] = [result, noisy].map((planes) =>
      mean(samplesWhere(planes, (x, y) => regionAt(x, y) === region && isInside(x) && isInside(y))),
    );
    return (after - before) / (detector.gain * level);
  });
  return worst(errors);
}

export const SPOILERS = {
  'a zero border over 30%': (value: number, x: number, y: number) => (x < 42 || y < 42 ? 0 : value),
  'a clipped disc': (value: number, x: number, y: number) => (fromCentre(x, y) < 60 ? 4095 : value),
};

/** The largest share by which spoiling a picture moves its σ, at a dark, middle or bright level. */
export async function estimateShift(
  measure: Measure,
  spoil: (value: number, x: number, y: number) => number,
): Promise<number> {
  const plain = detect(paint(SQUARE, hills), DETECTOR);
  const models = [await measure(plain, 16), await measure(repaint(plain, spoil), 16)];
  return worst([150, 260, 370].map((at) => sigmaAt(models[1], at) / sigmaAt(models[0], at) - 1));
}

export function sigmaAt(model: NoiseModel, level: number): number {
  const [curve] = noiseCurves(model);
  const next = curve.findIndex(
    (point, index) => point.level >= level || index === curve.length - 1,
  );
  const [from, to] = [curve[Math.max(next - 1, 0)], curve[next]];
  const share = Math.min((level - from.level) / (to.level - from.level), 1);
  return next === 0 ? to.sigma : from.sigma + share * (to.sigma - from.sigma);
}

/** In 8-bit levels, the worst shift of any channel in a blown highlight or in rings around it. */
export async function highlightShift(clean: Clean): Promise<number> {
  const scene = paint(SQUARE, (x, y, _, c) => (fromCentre(x, y) < 50 ? 400 : 90 + 25 * c), 3);
  const { noisy } = photograph(scene, 1000);
  const result = await clean(noisy, 8);
  const rings = [
    [0, 47],
    [53, 57],
    [57, 64],
    [64, 80],
  ];
  const shifts = rings.flatMap(([inner, outer]) => {
    const isOnRing = (x: number, y: number): boolean =>
      fromCentre(x, y) >= inner && fromCentre(x, y) < outer;
    return indices(3).map(
      (c) => mean(samplesWhere(result, isOnRing, c)) - mean(samplesWhere(noisy, isOnRing, c)),
    );
  });
  return worst(shifts);
}

/** In 8-bit levels, how far the rows of a sky stray from its slope (RMS). Bands would give 0.29. */
export async function skyBanding(clean: Clean): Promise<number> {
  const level = (y: number): number => 120 + y / 32;
  const random = new Random(1);
  const result = await clean(
    paint(SQUARE, (_, y) => Math.round(level(y) + 3 * random.normal())),
    8,
  );
  const { width, height, channels } = result;
  const errors = indices(height).map(
    (y) => mean([...channels[0].subarray(y * width, (y + 1) * width)]) - level(y),
  );
  return Math.sqrt(mean(errors.map((error) => error ** 2)));
}

/**
 * The strongest wave with a period of 2 to 32 pixels along either axis of a cleaned flat field, as
 * a share of the noise's σ.
 */
export async function flatFieldPattern(clean: Clean): Promise<number> {
  const { noisy } = photograph(
    paint(SQUARE, () => 110, 3),
    1000,
  );
  const result = await clean(noisy, 32);
  const [before, after] = [noisy.channels[1], result.channels[1]];
  const level = mean([...before]);
  const sigma = Math.sqrt(mean([...before].map((value) => (value - level) ** 2)));
  const side = SQUARE.width;
  const waves = [
    [1, side],
    [side, 1],
  ].flatMap(([along, across]) => {
    const profile = indices(side).map((i) =>
      mean(indices(side).map((j) => after[i * along + j * across])),
    );
    return indices(side)
      .slice(side / 16)
      .map(
        (frequency) =>
          mean(profile.map((value, i) => value * cosineBasis(frequency, i, side))) *
          Math.sqrt(2 * side),
      );
  });
  return worst(waves) / sigma;
}

/** Beside the noise's σ, the RMS difference that scaling and shifting a float file makes. */
export async function scalingError(clean: Clean, noisy: Planes, sigma: number): Promise<number> {
  const [plain] = (await clean(noisy, 32)).channels;
  const errors: number[] = [];
  for (const [factor, shift] of [
    [1e-4, -0.5],
    [3000, 1e5],
  ]) {
    const [moved] = (
      await clean(
        repaint(noisy, (value) => factor * value + shift),
        32,
      )
    ).channels;
    const squares = [...moved].map((value, at) => ((value - shift) / factor - plain[at]) ** 2);
    errors.push(Math.sqrt(mean(squares)) / sigma);
  }
  return worst(errors);
}
