import { namedSpread } from '../../../core/restore/point-spread.ts';
import { FILE_SETTINGS } from '../../../core/settings/files.ts';
import type { SettingSpecs, ValuesOf } from '../../../core/settings/spec.ts';
import type { Job } from '../job.ts';
import { readKernel } from './kernel.ts';
import { planRepair, REPAIR } from './plan.ts';

const SETTINGS = {
  blur: {
    kind: 'path',
    to: 'image',
    unless: /^(gaussian|box):/i,
    isRequired: true,
    argument: 'kernel',
    title: 'Kernel',
    help: 'undo gaussian:σ, box:n, or the blur in an image of a point',
  },
  sigma: {
    kind: 'positive',
    unset: 'Measured',
    title: 'Known noise, σ',
    help: "the blurred image's noise, in the file's units, unmeasured",
  },
  ...FILE_SETTINGS,
} as const satisfies SettingSpecs;

export const deblur: Job<ValuesOf<typeof SETTINGS>> = {
  ...REPAIR,
  id: 'deblur',
  chosenBy: 'blur',
  settings: SETTINGS,
  check(settings) {
    // A misspelt size is a fault of the settings, not of each file.
    namedSpread(settings.blur);
    return settings;
  },
  async prepare({ source, recipe: { settings } }) {
    const { spread, warnings } = await readKernel(settings.blur, source.layout.orientation);
    const damage = { kind: 'blur', spread, sigma: settings.sigma } as const;
    return planRepair(source, [damage], { settings, warnings });
  },
};
