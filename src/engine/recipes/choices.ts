import { findMethod, resolveOptions } from '../../core/methods/registry.ts';
import { checkSources, sourcesFor } from '../../core/methods/learned/sources.ts';
import { DEFAULT_SETTINGS, type Recipe, type Settings } from '../../core/denoise/settings.ts';
import { loadExamples } from '../examples.ts';
import { checkWeights } from '../models.ts';
import { loadRecipe, resolveSources } from './recipe.ts';

/**
 * The recipe at `path`, or else the defaults, with what a command or a script states laid over it.
 * Options and sources that were saved for another method are dropped.
 */
export async function chooseRecipe(stated: Partial<Settings>, path?: string): Promise<Recipe> {
  const saved = path ? await loadRecipe(path) : { settings: DEFAULT_SETTINGS };
  const { model, examples, ...others } = saved.settings;
  const method = findMethod(stated.method ?? others.method);
  const options = { ...(method.id === others.method && others.options), ...stated.options };
  resolveOptions(method, options);
  const sources = {
    ...sourcesFor(method, { model, examples }, findMethod(others.method)),
    ...resolveSources(stated),
  };
  checkSources(method, sources);
  if (sources.model) await checkWeights(method, sources.model);
  if (sources.examples) await loadExamples(sources.examples);
  const changes = Object.entries(stated).filter(([, value]) => value !== undefined);
  return { ...saved, settings: { ...others, ...Object.fromEntries(changes), options, ...sources } };
}
