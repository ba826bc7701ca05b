import type { Reading } from './brightness.ts';
import type { NoiseCurve, Range } from '../model.ts';
import { median, sum } from '../../image/statistics.ts';

/** The highest power of the light that a variance may rise with. For photons alone it is 1. */
const STEEPEST_RISE = 1.5;
/** The most that the logarithm of a variance may fall, from black to white. */
const STEEPEST_FALL = 8;
/** Beside the usual variance. Clipping takes it lower, but no transform can undo that. */
const LEAST_VARIANCE = 1 / 30;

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
      return fitAt(logs, near, centre);
    });
  }
  const points = readings
    .map(({ level }, index) => ({ level, sigma: Math.sqrt(usual * Math.exp(smooth[index])) }))
    .filter(({ level }, index) => index === 0 || level > readings[index - 1].level);
  const { level, sigma } = points[points.length - 1];
  return [...points, { level: Math.max(range.high, level + Math.sqrt(usual)), sigma }];
}

/** The value at `centre` of a line fitted with these weights. A mean would flatten the ends. */
function fitAt(values: readonly number[], weights: readonly number[], centre: number): number {
  const average = (value: (index: number) => number): number =>
    sum(weights.map((weight, index) => weight * value(index))) / sum(weights);
  const middle = average((index) => index);
  // Where few readings count, the line is held nearly level.
  const spread = average((index) => (index - middle) ** 2) + 0.3;
  const slope = average((index) => (index - middle) * values[index]) / spread;
  return average((index) => values[index]) + slope * (centre - middle);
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
