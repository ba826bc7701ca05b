import type { Recipe } from '../../../core/denoise/settings.ts';
import { findMethod } from '../../../core/methods/registry.ts';
import type { NoiseModel } from '../../../core/noise/model.ts';
import type { Dark } from '../../sources/dark.ts';
import type { Source } from '../../sources/source.ts';
import { checkRecipeNoise } from './recipe-noise.ts';

/** The models in use: the recipe's, or those of its σ, or the measured ones. */
export async function noiseFor(
  source: Source,
  { settings, noise }: Recipe,
  dark?: Dark,
): Promise<readonly NoiseModel[]> {
  const { sigma, method } = settings;
  if (noise && sigma === undefined) {
    await checkRecipeNoise(source, noise);
    return noise;
  }
  if (sigma !== undefined || findMethod(method).noise !== 'impulses') {
    return source.measureNoise(sigma, dark);
  }
  // Impulses defeat measuring, so such a method is given a ceiling and finds σ between them.
  return (await source.measureNoise(0)).map((model) =>
    model.kind === 'white' ? { ...model, sigma: (model.range.high - model.range.low) / 2 } : model,
  );
}
