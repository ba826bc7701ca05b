// One channel from a microscope's detector, whose noise may trail along the rows or stay in place.
import { mapChannels } from '../../image/arithmetic.ts';
import type { Planes } from '../../image/planes.ts';
import { hideValue } from '../defects/gaps.ts';
import { removeTrail } from '../defects/trail.ts';
import { isFine, type NoiseModel, type Range } from '../model.ts';
import { measureSparseCounts } from './counts.ts';
import { changeBetween, findLasting, type FrameSet } from './frames.ts';
import { boundByHalfSize } from './half-size.ts';
import { measureNoise } from './measure.ts';
import { extentOf } from './range.ts';
import { measureTrail } from './trail.ts';

/** A weaker trail is believed only of photon noise, since a scene's grain can mimic it. */
const PLAIN_TRAIL = 0.2;

/** Like `measureNoise`. `sets` are the same crops in other frames, if there are any. */
export function measureDetector(
  crops: readonly Planes[],
  sets: readonly FrameSet[],
  nominal?: Range,
): NoiseModel {
  const sparse = measureSparseCounts(crops, nominal);
  if (sparse) return sparse;
  const trail = measureTrail(crops);
  if (trail) {
    // A clipped sample could no longer be known by its value.
    const { high } = extentOf(crops, 0);
    const pulses = (crop: Planes): Planes =>
      removeTrail(
        mapChannels(crop, (samples) => hideValue(samples, high)),
        trail,
      );
    const model = measureNoise(crops.map(pulses), nominal, false);
    const isBelieved = trail[0] > PLAIN_TRAIL || 'photons' in model;
    if (model.kind !== 'unknown' && isFine(model) && isBelieved) return { ...model, trail };
  }
  const model = measureFrames(crops, nominal);
  if (model.kind === 'unknown') return model;
  const lasting = findLasting(sets);
  if (lasting.kind === 'pattern' && isFine(model)) {
    return { ...model, pattern: Number(lasting.sigma.toPrecision(3)) };
  }
  if (lasting.kind !== 'specimen') return model;
  // Frames that were compressed or interpolated differ by something other than white noise.
  const changing = measureNoise(sets.map(changeBetween), model.range);
  const isSound = changing.kind === 'white' || (changing.kind === 'shaped' && changing.photons);
  return isSound ? { ...changing, faults: model.faults } : model;
}

/** A detector's own noise needs no tone curve to be understood, as a camera's in linear light does. */
function measureFrames(crops: readonly Planes[], nominal?: Range): NoiseModel {
  const plain = measureNoise(crops, nominal, false);
  const isUnderstood = plain.kind === 'white' || 'photons' in plain;
  const model = isUnderstood || nominal ? plain : measureNoise(crops);
  return model.kind === 'shaped' && !isFine(model) ? boundByHalfSize(model, crops) : model;
}
