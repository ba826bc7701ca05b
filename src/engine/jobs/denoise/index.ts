import {
  DEFAULT_SETTINGS,
  DENOISE_SETTINGS,
  type Settings,
} from '../../../core/denoise/settings.ts';
import type { Method } from '../../../core/methods/contract/method.ts';
import {
  checkSources,
  refuseUnusedSources,
  sourcesFor,
} from '../../../core/methods/learned/sources.ts';
import { findMethod, METHODS, resolveOptions } from '../../../core/methods/registry.ts';
import { CLEANED_SUFFIX } from '../../files/names.ts';
import { loadDark } from '../../sources/dark.ts';
import { loadExamples } from '../../sources/examples.ts';
import { checkWeights } from '../../sources/weights.ts';
import type { Job } from '../job.ts';
import { planDenoising } from './plan.ts';
import { withinRegion } from './region/index.ts';

export const denoise: Job<Settings> = {
  id: 'denoise',
  command: {
    name: 'denoise',
    summary: 'clean images and stacks',
    description: 'Clean images and stacks. The noise is measured in each, so no option is needed.',
    examples: [
      'kindred denoise photo.tif',
      'kindred denoise photo.tif -o photo.jpg --preset best --grain 0.2',
      'kindred denoise night -o clean --resume --json > report.json',
    ],
  },
  suffix: CLEANED_SUFFIX,
  settings: DENOISE_SETTINGS,
  aliases: {
    preset: {
      of: 'method',
      kind: 'choice',
      choices: METHODS.filter(({ kind }) => kind === 'preset'),
      default: DEFAULT_SETTINGS.method,
      argument: 'name',
      title: 'Preset',
      help: 'how hard to work',
    },
  },

  check(settings) {
    const method = methodNamed(settings.method);
    resolveOptions(method, settings.options);
    refuseUnusedSources(method, settings);
    return { ...settings, method: method.id };
  },

  /** Options and sources that were saved for another method are dropped. */
  override({ model, examples, ...saved }, stated) {
    const [method, former] = [stated.method ?? saved.method, saved.method].map(methodNamed);
    const options = { ...(method === former && saved.options), ...stated.options };
    return { ...saved, ...sourcesFor(method, { model, examples }, former), ...stated, options };
  },

  async checkFiles(settings) {
    const method = findMethod(settings.method);
    checkSources(method, settings);
    if (settings.model) await checkWeights(method, settings.model);
    if (settings.examples) await loadExamples(settings.examples);
    if (settings.dark) await loadDark(settings.dark);
  },

  async prepare(preparation) {
    const { region } = preparation.recipe.settings;
    const plan = await planDenoising(preparation);
    return region === undefined ? plan : withinRegion(plan, preparation.source, region);
  },
};

/** By its id or its title, in any case, and with or without dashes. */
function methodNamed(name: string): Method {
  const bare = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  const isMeant = ({ id, title }: Method): boolean => [id, title].map(bare).includes(bare(name));
  return METHODS.find(isMeant) ?? findMethod(name);
}
