import type { Recipe } from '../../../core/denoise/settings.ts';
import { KindredError } from '../../../core/errors.ts';
import { findMethod } from '../../../core/methods/registry.ts';
import type { NoiseModel } from '../../../core/noise/model.ts';
import type { Layout } from '../../../formats/index.ts';
import type { Dark } from '../../sources/dark.ts';
import type { Source } from '../../sources/source.ts';
import { bandsOf, limitsOf } from '../../tiling/samples.ts';
import { channelAxis } from '../../tiling/slab-grid.ts';

/** The models in use: the recipe's, or those of its σ, or the measured ones. */
export async function noiseFor(
  source: Source,
  { settings, noise }: Recipe,
  dark?: Dark,
): Promise<readonly NoiseModel[]> {
  const { sigma, method } = settings;
  checkRecipeNoise(source, { settings, noise });
  if (noise && sigma === undefined) return noise;
  if (sigma !== undefined || findMethod(method).noise !== 'impulses') {
    return source.measureNoise(sigma, dark);
  }
  // Impulses defeat measuring, so such a method is given a ceiling and finds σ between them.
  return (await source.measureNoise(0)).map((model) =>
    model.kind === 'white' ? { ...model, sigma: (model.range.high - model.range.low) / 2 } : model,
  );
}

export function checkRecipeNoise({ layout, path }: Source, { settings, noise }: Recipe): void {
  const misfit = noise && settings.sigma === undefined && misfitOf(noise, layout);
  if (!misfit) return;
  throw new KindredError(
    `${path}: the recipe's noise was measured on a picture with ${misfit}. ` +
      'Use a recipe from a picture like this one, or one without noise.',
  );
}

function misfitOf(noise: readonly NoiseModel[], layout: Layout): string | undefined {
  if (noise.length !== channelAxis(layout).size * bandsOf(layout).length) return 'other channels';
  const { low = -Infinity, high = Infinity } = limitsOf(layout) ?? {};
  // A measured range can overhang the samples a little.
  const isTooWide = (model: NoiseModel): boolean =>
    model.kind !== 'unknown' && model.range.high - model.range.low > 2 * (high - low);
  return noise.some(isTooWide) ? 'more bits' : undefined;
}
