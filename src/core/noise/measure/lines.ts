import type { Reading } from './brightness.ts';
import type { NoiseCurve, Range } from '../model.ts';
import { indices, mean, median, sum } from '../../image/statistics.ts';

/** variance = slope·level + intercept. */
export interface Line {
  readonly slope: number;
  readonly intercept: number;
}

/** The constant or rising line that explains the readings, if there is one. */
export function findLine(readings: readonly Reading[], extent: Range): Line | undefined {
  const unclipped = readings.map((reading) => ({
    ...reading,
    variance: reading.variance / shareLeftByClipping(reading, extent),
  }));
  const constant = fitLine(unclipped, { sloping: false });
  const constantMisfit = misfit(unclipped, constant);

  // No photon count lies under zero, so the dark end is not clipped here.
  const counted = readings
    .map((reading) => ({ ...reading, level: reading.flatLevel }))
    .filter(({ level, variance }) => extent.high - level > 2 * Math.sqrt(variance));
  if (counted.length > 1) {
    const rising = fitLine(counted, { sloping: true });
    const [darkest, brightest] = [counted[0], counted[counted.length - 1]];
    const rise = rising.slope * (brightest.level - darkest.level);
    if (rise > 0.25 * darkest.variance && 1.5 * misfit(counted, rising) < constantMisfit) {
      return rising;
    }
  }
  return constantMisfit < Infinity ? constant : undefined;
}

/** The share of Gaussian noise's variance that is left once it is clipped, to within 2%. */
function shareLeftByClipping({ level, variance }: Reading, { low, high }: Range): number {
  const left = (distance: number): number => 1 - Math.exp((-0.87 * distance ** 2) / variance);
  return Math.max(left(level - low) * left(high - level), 0.05);
}

/** How far the readings lie from the line, or Infinity if it does not explain them. */
function misfit(readings: readonly Reading[], line: Line): number {
  const excesses = readings.map((reading) => excess(reading, line));
  const isExplained =
    median(excesses.map(Math.abs)) < 0.15 &&
    readings.every(({ count }, index) => excesses[index] > -0.25 - 1 / Math.sqrt(count));
  return isExplained
    ? 0.02 + mean(excesses.map((each) => Math.min(Math.abs(each), 0.3)))
    : Infinity;
}

/** What a reading's error is in proportion to. Under a photon or so, flat blocks are the unlucky. */
function scaleAt({ level, variance }: Reading, { slope, intercept }: Line): number {
  return Math.max(slope * level + intercept, variance / 4) + slope ** 2;
}

function excess(reading: Reading, line: Line): number {
  return (reading.variance - line.slope * reading.level - line.intercept) / scaleAt(reading, line);
}

/** Texture only ever adds, so a reading above the fit is doubted sooner than one below it. */
function trust({ count }: Reading, excess: number): number {
  const precision = 1 / (0.03 ** 2 + 0.25 / count);
  return precision / (1 + (excess / (excess > 0 ? 0.08 : 0.3)) ** 2);
}

/** The line that the readings rest on, by reweighted least squares of their relative errors. */
function fitLine(readings: readonly Reading[], { sloping }: { sloping: boolean }): Line {
  const usual = median(readings.map(({ variance }) => variance));
  let line = { slope: 0, intercept: 0 };
  for (let round = 0; round < 10; round++) {
    const weights = readings.map((reading) =>
      round === 0
        ? trust(reading, 0) / (reading.variance + usual) ** 2
        : trust(reading, excess(reading, line)) / scaleAt(reading, line) ** 2,
    );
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

/** The line as a curve. It levels off in the dark, where its own error would take it to zero. */
export function curveOfLine(
  line: Line,
  readings: readonly Pick<Reading, 'variance'>[],
  range: Range,
): NoiseCurve {
  const { slope, intercept } = line;
  const point = (level: number): NoiseCurve[number] => ({
    level,
    sigma: Math.sqrt(slope * level + intercept),
  });
  if (slope === 0) return [point(range.low), point(range.high)];
  const darkest = (Math.max(0.75 * readings[0].variance, slope ** 2 / 4) - intercept) / slope;
  const span = Math.max(range.high - darkest, range.high - range.low);
  // Close together in the dark, where σ bends most, so that a plot of the points is true.
  return indices(9).map((step) => point(darkest + span * (step / 8) ** 2));
}
