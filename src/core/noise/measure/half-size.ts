// Coarse noise is taken to keep rising beyond its shoulder, as a camera's noise reduction makes it.
// At half size the shoulder lies among the frequencies that are read best, and shows if it does not.
import type { Planes } from '../../image/planes.ts';
import { halve } from '../../image/pyramid.ts';
import { median } from '../../image/statistics.ts';
import { noiseCurves, type ShapedNoise, sigmaAt } from '../model.ts';
import { measureNoise } from './measure.ts';

/** The model of one channel, with no more noise at any scale than its halved crops show. */
export function boundByHalfSize(model: ShapedNoise, crops: readonly Planes[]): ShapedNoise {
  const half = measureNoise(
    crops.map((crop) => halve(crop)),
    model.range,
  );
  if (half.kind === 'unknown' || ('isDoubtful' in half && half.isDoubtful)) return model;
  const level = median(model.curves[0].slice(0, -1).map((point) => point.level));
  const ratio = (2 * sigmaAt(noiseCurves(half)[0], level)) / sigmaAt(model.curves[0], level);
  const seen = half.kind === 'shaped' ? half.scales.flat() : [1];
  const scales = model.scales.map(([sigma], octave) => {
    const most = ratio * seen[Math.min(Math.max(octave - 1, 0), seen.length - 1)];
    return [most < sigma ? Number(most.toPrecision(3)) : sigma];
  });
  return { ...model, scales };
}
