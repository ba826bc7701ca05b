import {
  addDoubled,
  type Channels,
  halved,
  halveOrigin,
  Raster,
  type Shape,
} from '../kernels/index.ts';
import { type Method, type Run, runOnRasters } from '../methods/contract/method.ts';
import { halveWhole } from '../methods/learned/examples.ts';

/** The σ of white noise that is as strong as the real noise, at each size and in each channel. */
export type Sigmas = readonly (readonly number[])[];

export type Job = Omit<Run, 'sigma'> & { readonly method: Method };

/** How far beyond the wanted part a result is read, when a coarser one is joined to it. */
const JOIN_REACH = 4;

/**
 * Runs the method at full size, half size and so on. Patches are too small to see coarse noise, so
 * each result takes its low frequencies from the next (Facciolo, Pierazzo and Morel, 2017). A
 * channel that has no σ at full size is cleaned from half size on.
 */
export function removeByScales(noisy: Channels, [sigmas, ...coarser]: Sigmas, job: Job): Channels {
  if (coarser.length === 0) return removeAtOneScale(noisy, sigmas, job);
  const { origin, checkpoint } = job;
  const wanted = job.wanted && widen(job.wanted, noisy[0]);
  const share = sigmas.length / (sigmas.length + noisy.length / 3);
  const fine = removeAtOneScale(noisy.slice(0, sigmas.length), sigmas, {
    isFinestOfMany: true,
    ...job,
    wanted,
    checkpoint: (fraction) => checkpoint(share * fraction),
  });
  const halves = noisy.map((raster) => halved(raster, origin));
  const halfSigmas = coarser.map((scale) => scale.map((sigma) => sigma / 2));
  const coarse = removeByScales(halves, halfSigmas, {
    ...job,
    isFinestOfMany: false,
    origin: halveOrigin(origin),
    wanted: wanted && halveWanted(wanted),
    examples: job.examples && halveWhole(job.examples),
    checkpoint: (fraction) => checkpoint(share + (1 - share) * fraction),
  });
  return coarse.map((half, c) => {
    const whole = fine.at(c) ?? addDoubled(new Raster(noisy[c]), half, origin);
    return addDoubled(whole, half.mix(1, half, -1, halved(whole, origin)), origin);
  });
}

/** Methods take one σ, so each channel is scaled until its noise equals the first's. */
function removeAtOneScale(noisy: Channels, sigmas: readonly number[], job: Job): Channels {
  const [sigma] = sigmas;
  const even = noisy.map((raster, c) =>
    sigmas[c] === sigma ? raster : new Raster(raster).mix(sigma / sigmas[c], raster, 0, raster),
  );
  return runOnRasters(job.method, even, { ...job, sigma }).map((raster, c) =>
    sigmas[c] === sigma ? raster : raster.scale(sigmas[c] / sigma),
  );
}

type Wanted = NonNullable<Run['wanted']>;

function widen(wanted: Wanted, { width, height }: Shape): Wanted {
  const [x, y] = [Math.max(wanted.x - JOIN_REACH, 0), Math.max(wanted.y - JOIN_REACH, 0)];
  const right = Math.min(wanted.x + wanted.width + JOIN_REACH, width);
  const bottom = Math.min(wanted.y + wanted.height + JOIN_REACH, height);
  return { ...wanted, x, y, width: right - x, height: bottom - y };
}

function halveWanted(wanted: Wanted): Wanted {
  const [width, height] = [Math.ceil(wanted.width / 2), Math.ceil(wanted.height / 2)];
  return { ...wanted, ...halveOrigin(wanted), width, height };
}
