// What is done around a method, with what is known of a microscope: its detector's faults are
// undone first, and afterwards its optics and the counts of photons correct the result.
import { mapChannels } from '../image/arithmetic.ts';
import { createPlanes, type Planes } from '../image/planes.ts';
import { Raster, scoped, smooth } from '../kernels/index.ts';
import type { Method } from '../methods/contract/method.ts';
import { removeTrail, restoreTrail } from '../noise/defects/trail.ts';
import { isFine, type KnownNoise } from '../noise/model.ts';
import type { Removal } from './controls.ts';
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
const MOST_FILL_OF_WHITE = 0.04;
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
  const { method, origin, runs = 1 } = removal;
  const { trail, pattern } = model;
  if (method.noise === 'impulses') return remove(noisy, model, removal);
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
  const isLarge = Math.min(noisy.width, noisy.height) >= SMALLEST_SIDE;
  const isRefined =
    usesOptics(method, model) && isGrey && isLarge && (model.faults !== undefined || runs > 1);
  let clean = (isRefined ? removeWithOptics : removeByRuns)(noisy, model, removal, remove);
  if (removal.keepSpots && isLarge) clean = withSpots(clean, noisy, model, noisy.depth / runs);
  if (method.noise !== 'as-is') {
    const photons = model.kind === 'shaped' ? model.photons : undefined;
    if (photons) keepPhotonMeans(clean, noisy, { photons, origin });
    if (noisy.depth > 1) keepFrameMeans(clean, noisy, origin);
  }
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

function withSpots(clean: Planes, noisy: Planes, model: KnownNoise, frames: number): Planes {
  return scoped(() => {
    const [results, removed] = [clean, noisy].map(({ channels }) =>
      channels.map((samples) => Raster.from(samples, noisy)),
    );
    const sigmas = results.map((result, c) => new EvenNoise(result, varianceOf(model, c)).sigmas);
    removed.forEach((raster, c) => raster.mix(1, raster, -1, results[c]).divide(raster, sigmas[c]));
    giveBackSpots(results, { removed, sigmas, frames });
    return { ...clean, channels: results.map((raster) => raster.toSamples()) };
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

function removeWithOptics(
  noisy: Planes,
  model: KnownNoise,
  removal: SpecimenRemoval,
  remove: Remover,
): Planes {
  const { origin, strength, grain, runs = 1, checkpoint } = removal;
  // The filter would take grain for detail, so that is given back last.
  const pilot = removeByRuns(
    noisy,
    model,
    { ...removal, grain: 0, checkpoint: (done) => checkpoint(METHOD_SHARE * done) },
    remove,
  );
  const isLoneWhite = noisy.depth === 1 && model.kind === 'white';
  return scoped(() => {
    const [estimate, raw] = [pilot, noisy].map(({ channels }) => Raster.from(channels[0], noisy));
    const even = new EvenNoise(estimate, varianceOf(model));
    const isBlended = blendWithWiener(even.forward(estimate), even.forward(raw), {
      origin,
      axes: [noisy.depth / runs, runs],
      strength,
      mostFill: isLoneWhite ? MOST_FILL_OF_WHITE : 1,
      checkpoint: () => checkpoint(METHOD_SHARE),
    });
    if (!isBlended && grain === 0) return pilot;
    even.inverse(estimate);
    even.inverse(raw);
    if (isBlended && noisy.depth === 1 && strength >= 1) blendWithBlur(estimate, raw, even.sigmas);
    if (grain > 0) {
      const removed = raw.mix(1, raw, -1, estimate);
      removed.mix(1, removed, -1, smooth(new Raster(removed), removed, 2));
      estimate.mix(1, estimate, grain, removed);
    }
    return { ...noisy, channels: [estimate.toSamples()] };
  });
}
