// What is done around a method, with what is known of a microscope: its detector's faults are
// undone first, and afterwards its optics and the counts of photons correct the result.
import { mapChannels } from '../image/arithmetic.ts';
import { createPlanes, type Planes } from '../image/planes.ts';
import { toRasters, viaRasters } from '../image/rasters.ts';
import { type Channels, cloneChannels, type Raster, scoped } from '../kernels/index.ts';
import type { Method } from '../methods/contract/method.ts';
import { removeTrail, restoreTrail } from '../noise/defects/trail.ts';
import { isFine, type KnownNoise } from '../noise/model.ts';
import { giveBack, type Removal } from './controls.ts';
import { keepFrameMeans, keepPhotonMeans } from './means.ts';
import { blendWithBlur } from './microscope/blur.ts';
import { EvenNoise, varianceOf } from './microscope/even-noise.ts';
import { removePattern } from './microscope/pattern.ts';
import { giveBackSpots } from './microscope/spots.ts';
import { measureRemoved, type Removed } from './microscope/structure.ts';
import { blendWithWiener, SMALLEST_SIDE } from './microscope/wiener.ts';

export interface SpecimenRemoval extends Removal {
  /** How many runs of equal length the frames are: one for each depth, if they span time as well. */
  readonly runs?: number;
  readonly keepSpots?: boolean;
  /** Is told what was removed from a grey image with fine noise. */
  readonly onRemoved?: (removed: Removed | undefined) => void;
}

/** Runs the method on one run of frames. */
type Remover = (noisy: Planes, model: KnownNoise, removal: Removal) => Planes;

/** White noise says nothing of optics, so one frame of it must show that it has little detail. */
const MOST_FILL_OF_WHITE = 0.02;
/** The share of the progress that is the method's. */
const METHOD_SHARE = 0.92;

/** Whether the result is weighed against a Wiener filter, which alone spans both time and depth. */
export function usesOptics(method: Method, model: KnownNoise): boolean {
  return (
    method.kind === 'preset' &&
    method.noise !== 'as-is' &&
    isFine(model) &&
    (model.kind === 'white' || model.curves.length === 1)
  );
}

export function removeFromSpecimen(
  noisy: Planes,
  model: KnownNoise,
  removal: SpecimenRemoval,
  remove: Remover,
): Planes {
  const { trail, pattern } = model;
  if (removal.method.noise === 'impulses') return remove(noisy, model, removal);
  if (trail) {
    const pulses = removeTrail(noisy, trail);
    const clean = removeFromSpecimen(pulses, { ...model, trail: undefined }, removal, remove);
    restoreTrail(clean, trail);
    return clean;
  }
  const isGrey = noisy.channels.length === 1;
  if (pattern && noisy.depth > 1 && isGrey) {
    const rest = removePattern(noisy, model, (mean, noise) =>
      removeFromSpecimen(mean, noise, forMean(removal), remove),
    );
    return removeFromSpecimen(rest.frames, rest.model, removal, remove);
  }
  const clean = removeAndCorrect(noisy, model, removal, remove);
  if (removal.onRemoved && isGrey && isFine(model)) {
    const part = removal.wanted ?? { x: 0, y: 0, width: noisy.width, height: noisy.height };
    removal.onRemoved(measureRemoved(clean, noisy, { variance: varianceOf(model), part }));
  }
  return clean;
}

/** The same removal, for the mean of the frames. */
function forMean({ wanted, checkpoint, ...removal }: SpecimenRemoval): SpecimenRemoval {
  return {
    ...removal,
    wanted: wanted && { ...wanted, z: 0, depth: 1 },
    runs: 1,
    grain: 0,
    onRemoved: undefined,
    checkpoint: () => checkpoint(0),
  };
}

function removeAndCorrect(
  noisy: Planes,
  model: KnownNoise,
  removal: SpecimenRemoval,
  remove: Remover,
): Planes {
  const { method, origin, grain, runs = 1, checkpoint } = removal;
  const isLarge = Math.min(noisy.width, noisy.height) >= SMALLEST_SIDE;
  const isMeasured = model.faults !== undefined;
  const isRefined =
    usesOptics(method, model) && noisy.channels.length === 1 && isLarge && (isMeasured || runs > 1);
  const keepsSpots = removal.keepSpots && isLarge;
  const keepsMeans = method.noise !== 'as-is';
  const photons = keepsMeans && model.kind === 'shaped' ? model.photons : undefined;
  const isStack = keepsMeans && noisy.depth > 1;
  // The filter would take grain for detail, so that is given back after it.
  const first = {
    ...removal,
    grain: 0,
    checkpoint: (done: number) => checkpoint(METHOD_SHARE * done),
  };
  const pilot = removeByRuns(noisy, model, isRefined ? first : removal, remove);
  if (!isRefined && !keepsSpots && !photons && !isStack) return pilot;

  return viaRasters(pilot, (clean) => {
    const raw = toRasters(noisy);
    if (isRefined) {
      refine(clean[0], raw[0], model, removal);
      giveBack(clean, raw, { strength: 1, chroma: 1, grain, origin });
    }
    if (keepsSpots) keepSpots(clean, raw, model, noisy.depth / runs);
    clean.forEach((raster, c) => {
      if (photons) keepPhotonMeans(raster, raw[c], { photons: photons[c], origin });
      if (isStack) keepFrameMeans(raster, raw[c], origin);
    });
    return clean;
  });
}

function removeByRuns(
  noisy: Planes,
  model: KnownNoise,
  removal: SpecimenRemoval,
  remove: Remover,
): Planes {
  const { runs = 1, checkpoint } = removal;
  if (runs === 1) return remove(noisy, model, removal);
  const clean = createPlanes(noisy, noisy.channels.length);
  const length = noisy.channels[0].length / runs;
  for (let run = 0; run < runs; run++) {
    const frames = mapChannels({ ...noisy, depth: noisy.depth / runs }, (samples) =>
      samples.subarray(run * length, (run + 1) * length),
    );
    const part = { ...removal, checkpoint: (done: number) => checkpoint((run + done) / runs) };
    remove(frames, model, part).channels.forEach((samples, channel) =>
      clean.channels[channel].set(samples, run * length),
    );
  }
  return clean;
}

/** Weighs a preset's estimate, in place, against linear filters. */
function refine(
  estimate: Raster,
  noisy: Raster,
  model: KnownNoise,
  removal: SpecimenRemoval,
): void {
  const { origin, strength, runs = 1, checkpoint } = removal;
  const isAlone = noisy.depth === 1;
  scoped(() => {
    const even = new EvenNoise(estimate, varianceOf(model));
    const [pilot, raw] = [estimate, noisy].map((raster) => even.forward(raster.clone()));
    const isBlended = blendWithWiener(pilot, raw, {
      origin,
      axes: [noisy.depth / runs, runs],
      strength,
      mostFill: isAlone && model.kind === 'white' ? MOST_FILL_OF_WHITE : 1,
      checkpoint: () => checkpoint(METHOD_SHARE),
    });
    if (!isBlended) return;
    estimate.copy(even.inverse(pilot));
    if (isAlone && strength >= 1) blendWithBlur(estimate, noisy, even.sigmas);
  });
}

function keepSpots(clean: Channels, noisy: Channels, model: KnownNoise, frames: number): void {
  scoped(() => {
    const sigmas = clean.map((raster, c) => new EvenNoise(raster, varianceOf(model, c)).sigmas);
    const removed = cloneChannels(noisy).map((raster, c) =>
      raster.mix(1, raster, -1, clean[c]).divide(raster, sigmas[c]),
    );
    giveBackSpots(clean, { removed, sigmas, frames });
  });
}
