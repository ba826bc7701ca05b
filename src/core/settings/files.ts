import type { SettingSpecs } from './spec.ts';

/** How an input is read and its result is written. Every job has these, beside its own. */
export const FILE_SETTINGS = {} as const satisfies SettingSpecs;
