import { halveWhole } from '../methods/learned/examples.ts';
import { type Method, type Run, runMethod } from '../methods/contract/method.ts';
import type { Planes } from '../image/planes.ts';
import { mapChannels, rescale, subtract } from '../image/arithmetic.ts';
import { addDoubled, halve, halveOrigin } from '../image/pyramid.ts';

/** The σ of white noise that is as strong as the real noise, at each size and in each channel. */
export type Sigmas = readonly (readonly number[])[];

type Job = Omit<Run, 'sigma'> & { readonly method: Method };

/** How far beyond the wanted part a result is read, when a coarser one is joined to it. */
const JOIN_REACH = 4;

/**
 * Runs the method at full size, half size and so on. Patches are too small to see coarse noise, so
 * each result takes its low frequencies from the next (Facciolo, Pierazzo and Morel, 2017).
 */
export function removeByScales(noisy: Planes, [sigmas, ...coarser]: Sigmas, job: Job): Planes {
  if (coarser.length === 0) return removeAtOneScale(noisy, sigmas, job);
  const { origin, checkpoint } = job;
  const wanted = job.wanted && widen(job.wanted, noisy);
  const fine = removeAtOneScale(noisy, sigmas, {
    ...job,
    wanted,
    checkpoint: (fraction) => checkpoint(0.75 * fraction),
  });
  const halved = coarser.map((scale) => scale.map((sigma) => sigma / 2));
  const coarse = removeByScales(halve(noisy, origin), halved, {
    ...job,
    origin: halveOrigin(origin),
    wanted: wanted && halveWanted(wanted),
    examples: job.examples && halveWhole(job.examples),
    checkpoint: (fraction) => checkpoint(0.75 + 0.25 * fraction),
  });
  addDoubled(fine, subtract(coarse, halve(fine, origin)), origin);
  return fine;
}

/** Methods take one σ, so each channel is scaled until its noise equals the first's. */
function removeAtOneScale(noisy: Planes, sigmas: readonly number[], job: Job): Planes {
  const [sigma] = sigmas;
  const scale = (planes: Planes, power: number): Planes =>
    mapChannels(planes, (samples, channel) =>
      sigmas[channel] === sigma ? samples : rescale(samples, (sigma / sigmas[channel]) ** power),
    );
  return scale(runMethod(job.method, scale(noisy, 1), { ...job, sigma }), -1);
}

type Wanted = NonNullable<Run['wanted']>;

function widen(wanted: Wanted, planes: Planes): Wanted {
  const [x, y] = [Math.max(wanted.x - JOIN_REACH, 0), Math.max(wanted.y - JOIN_REACH, 0)];
  const right = Math.min(wanted.x + wanted.width + JOIN_REACH, planes.width);
  const bottom = Math.min(wanted.y + wanted.height + JOIN_REACH, planes.height);
  return { ...wanted, x, y, width: right - x, height: bottom - y };
}

function halveWanted(wanted: Wanted): Wanted {
  const [width, height] = [Math.ceil(wanted.width / 2), Math.ceil(wanted.height / 2)];
  return { ...wanted, ...halveOrigin(wanted), width, height };
}
