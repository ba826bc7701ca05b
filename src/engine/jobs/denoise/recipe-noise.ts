// Saved noise is in the units of the image that it was measured on.
import { KindredError } from '../../../core/errors.ts';
import {
  type KnownNoise,
  noiseCurves,
  type NoiseModel,
  typicalSigma,
} from '../../../core/noise/model.ts';
import type { Source } from '../../sources/source.ts';
import { bandsOf, limitsOf } from '../../tiling/samples.ts';
import { channelAxis } from '../../tiling/slab-grid.ts';

/** Values on scales this far apart are worth measuring the noise for. */
const SUSPECT_RATIO = 3;
/** No change of exposure moves the noise this far. */
const WRONG_RATIO = 6;

/** Rejects if the models were measured on another kind of image than this one. */
export async function checkRecipeNoise(
  source: Source,
  noise: readonly NoiseModel[],
): Promise<void> {
  const misfit = await misfitOf(source, noise);
  if (!misfit) return;
  throw new KindredError(
    `${source.path}: the recipe's noise was measured on a picture with ${misfit}. ` +
      'Use a recipe from a picture like this one, or one without noise.',
  );
}

async function misfitOf(source: Source, noise: readonly NoiseModel[]): Promise<string | undefined> {
  const { layout } = source;
  if (noise.length !== channelAxis(layout).size * bandsOf(layout).length) return 'other channels';
  const { low = -Infinity, high = Infinity } = limitsOf(layout) ?? {};
  const ranges = await source.measureNoise(0);
  for (const [channel, saved] of noise.entries()) {
    const here = ranges[channel];
    if (saved.kind === 'unknown' || here.kind === 'unknown') continue;
    // A measured range can overhang the samples a little.
    if (saved.range.high - saved.range.low > 2 * (high - low)) return 'more bits';
    if (apart(scaleOf(saved), scaleOf(here)) < SUSPECT_RATIO) continue;
    const measured = (await source.measureNoise())[channel];
    const isWrong =
      measured.kind === 'unknown'
        ? saved.range.low === 0 && saved.range.high === 255
        : apart(sigmaFor(saved, measured), typicalSigma(measured)) > WRONG_RATIO;
    if (!isWrong) continue;
    const [there, now] = [saved, here].map((model) => Number(scaleOf(model).toPrecision(3)));
    return `another bit depth: its values reach ${there}, and these reach ${now}`;
  }
  return undefined;
}

function scaleOf({ range }: KnownNoise): number {
  return Math.max(Math.abs(range.low), Math.abs(range.high));
}

function apart(one: number, other: number): number {
  return Math.max(one / other, other / one);
}

/** What `saved` expects in the tones for which `typicalSigma` speaks of `measured`. */
function sigmaFor(saved: KnownNoise, measured: KnownNoise): number {
  const [[curve], [points]] = [noiseCurves(measured), noiseCurves(saved)];
  const { level } = curve[curve.length >> 2];
  const nearest = points.findLast((point) => point.level <= level) ?? points[0];
  const photons = saved.kind === 'shaped' ? saved.photons?.[0] : undefined;
  const counted = photons ? Math.sqrt(Math.max(photons.gain * (level - photons.offset), 0)) : 0;
  return Math.max(nearest.sigma, counted);
}
