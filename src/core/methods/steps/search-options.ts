import type { OptionSpec } from '../contract/options.ts';

export type SearchOptions = { readonly step: number; readonly radius: number };

export const STEP = {
  kind: 'number',
  title: 'Step',
  help: 'Pixels between reference patches. Fewer is slower, and a little cleaner.',
  min: 1,
  max: 5,
  step: 1,
} as const;

export const RADIUS = {
  kind: 'number',
  title: 'Search radius',
  help: 'How far to look for similar patches, in pixels.',
  min: 8,
  max: 60,
  step: 1,
} as const;

/** The two settings that trade time for quality in a method that groups patches. */
export function searchOptions(defaults: SearchOptions): Record<keyof SearchOptions, OptionSpec> {
  return {
    step: { ...STEP, default: defaults.step },
    radius: { ...RADIUS, default: defaults.radius },
  };
}
