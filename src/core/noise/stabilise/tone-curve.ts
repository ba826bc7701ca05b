import { decodeLight, lightPerLevel } from '../../image/light.ts';
import { indices } from '../../image/statistics.ts';
import { type NoiseCurve, sigmaAt } from '../model.ts';
import { CurveStabiliser, type Stabiliser } from './stabiliser.ts';

const POINTS = 16;

/** sRGB's curve, from 0 and `white` to 0 and 1: it is what would even out noise that it keeps even. */
export function toneCurve(white: number): Stabiliser {
  return new CurveStabiliser(inLinearLight([{ level: 0, sigma: white }], white));
}

/** A curve that was measured under the tone curve, as it is in the file. */
export function inLinearLight(curve: NoiseCurve, white: number): NoiseCurve {
  // Close together in the dark, where the tone curve bends most. Below the first it is straight.
  const levels = indices(POINTS).map((at) => white * (0.04 + 0.96 * (at / (POINTS - 1)) ** 1.5));
  const darker = curve.map(({ level }) => level).filter((level) => level < 0.9 * levels[0]);
  return [...darker, ...levels].map((level) => ({
    level: decodeLight(level, white),
    sigma: sigmaAt(curve, level) * lightPerLevel(level, white),
  }));
}
