import type { Reading } from './brightness.ts';
import type { NoiseCurve, Range } from './model.ts';
import { median, sum } from './statistics.ts';

/** The highest power of the light that a variance may rise with. For photons alone it is 1. */
const STEEPEST_RISE = 1.5;
/** The most that the logarithm of a variance may fall, from black to white. */
const STEEPEST_FALL = 8;
/** Beside the usual variance. Clipping takes it lower, but no transform can undo that. */
const LEAST_VARIANCE = 1 / 30;

/** variance = slope·level + intercept. */
export interface Line {
  readonly slope: number;
  readonly intercept: number;
}

function excess({ level, variance }: Reading, { slope, intercept }: Line): number {
  return variance / Math.max(slope * level + intercept, variance / 4) - 1;
}

/** Texture only ever adds, so a reading above the fit is doubted sooner than one below it. */
function trust({ count }: Reading, excess: number): number {
  const precision = 1 / (0.03 ** 2 + 0.25 / count);
  return precision / (1 + (excess / (excess > 0 ? 0.08 : 0.3)) ** 2);
}

/** The line that the readings rest on, by reweighted least squares of their relative errors. */
function fitLine(readings: readonly Reading[], { sloping }: { sloping: boolean }): Line {
  let line = { slope: 0, intercept: 0 };
  for (let round = 0; round < 10; round++) {
    const weights = readings.map((reading) => {
      const above = round === 0 ? 0 : excess(reading, line);
      return trust(reading, above) * ((1 + above) / reading.variance) ** 2;
    });
    const average = (value: (reading: Reading) => number): number =>
      sum(readings.map((reading, index) => weights[index] * value(reading))) / sum(weights);
    const middle = average(({ level }) => level);
    const spread = average(({ level }) => (level - middle) ** 2);
    const rise = average(({ level, variance }) => (level - middle) * variance);
    const slope = sloping && spread > 0 ? rise / spread : 0;
    line = { slope, intercept: average(({ variance }) => variance) - slope * middle };
  }
  return line;
}

/**
 * The constant or rising line that explains the readings, if there is one. Readings near the ends
 * of `extent` may have lost some of their noise to clipping, and are left out.
 */
export function findLine(all: readonly Reading[], extent: Range): Line | undefined {
  const unclipped = all.filter(
    ({ level, variance }) =>
      Math.min(level - extent.low, extent.high - level) > 2 * Math.sqrt(variance),
  );
  const readings = unclipped.length >= all.length / 2 ? unclipped : all;
  const explains = (line: Line): boolean =>
    median(readings.map((reading) => Math.abs(excess(reading, line)))) < 0.15 &&
    readings.every((reading) => excess(reading, line) > -0.2 - 1 / Math.sqrt(reading.count));

  const rising = fitLine(readings, { sloping: true });
  const [darkest, brightest] = [readings[0], readings[readings.length - 1]];
  const rise = rising.slope * (brightest.level - darkest.level);
  if (rise > 0.5 * darkest.variance && explains(rising)) return rising;
  const constant = fitLine(readings, { sloping: false });
  return explains(constant) ? constant : undefined;
}

/** The line as a curve. It levels off in the dark, where its own error would take it to zero. */
export function curveOfLine(line: Line, readings: readonly Reading[], range: Range): NoiseCurve {
  const { slope, intercept } = line;
  const point = (level: number): NoiseCurve[number] => ({
    level,
    sigma: Math.sqrt(slope * level + intercept),
  });
  if (slope === 0) return [point(range.low), point(range.high)];
  const darkest = (0.5 * readings[0].variance - intercept) / slope;
  const span = Math.max(range.high - darkest, range.high - range.low);
  // Close together in the dark, where σ bends most, so that a plot of the points is true.
  return Array.from({ length: 9 }, (_, step) => point(darkest + span * (step / 8) ** 2));
}

/** A smooth curve that rests on the readings, and is level beyond them. */
export function smoothCurve(readings: readonly Reading[], range: Range): NoiseCurve {
  const usual = median(readings.map(({ variance }) => variance));
  const logs = limitSlopes(readings, range, usual).map((variance) =>
    Math.log(Math.max(variance / usual, LEAST_VARIANCE)),
  );
  let smooth = logs;
  for (let round = 0; round < 4; round++) {
    const weights = readings.map(({ count }, index) => {
      const above = Math.max(logs[index] - smooth[index], 0);
      return Math.sqrt(count) / (1 + (above / 0.3) ** 2);
    });
    smooth = logs.map((_, centre) => {
      const near = weights.map(
        (weight, index) => weight * Math.exp(-(((index - centre) / 2) ** 2)),
      );
      return sum(near.map((weight, index) => weight * logs[index])) / sum(near);
    });
  }
  const points = readings
    .map(({ level }, index) => ({ level, sigma: Math.sqrt(usual * Math.exp(smooth[index])) }))
    .filter(({ level }, index) => index === 0 || level > readings[index - 1].level);
  const { level, sigma } = points[points.length - 1];
  return [...points, { level: Math.max(range.high, level + Math.sqrt(usual)), sigma }];
}

/**
 * Some brightnesses occur only in edges and texture. A tone curve bends the noise only so far, so
 * each variance is held to what the other readings allow.
 */
function limitSlopes(readings: readonly Reading[], range: Range, usual: number): number[] {
  const span = range.high - range.low;
  const black = Math.min(range.low, readings[0].level - Math.sqrt(usual));
  const light = (level: number): number => level - black + 0.03 * span;
  return readings.map(({ level, variance }) => {
    const allowed = readings.map((other) => {
      if (other.level >= level) {
        return other.variance * Math.exp((STEEPEST_FALL * (other.level - level)) / span);
      }
      const isClipped = other.level - black < 2 * Math.sqrt(usual);
      if (isClipped) return Infinity;
      return other.variance * (light(level) / light(other.level)) ** STEEPEST_RISE;
    });
    return Math.min(variance, 1.2 * Math.min(...allowed));
  });
}
