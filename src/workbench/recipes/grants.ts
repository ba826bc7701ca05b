import { join, sep } from 'node:path';
import { DENOISE_SETTINGS } from '../../core/denoise/settings.ts';
import { KindredError } from '../../core/errors.ts';
import { pathsIn, type SettingValues } from '../../core/settings/spec.ts';
import type { Prompts } from '../host/prompts.ts';

/**
 * The files and folders that settings name: those that the user chose, or that their recipes name.
 * Settings pass through the page, which is not trusted to name any others.
 */
export class Grants {
  private readonly paths = new Set<string>();
  private readonly ownPaths = new Set<string>();

  constructor(private readonly prompts: Prompts) {}

  add(settings: SettingValues): void {
    for (const [, path] of pathsIn(DENOISE_SETTINGS, settings)) this.paths.add(path);
  }

  /** For a file of the app's own, which lies outside all that is served. */
  addOwn(path: string): string {
    this.ownPaths.add(path);
    return path;
  }

  check(settings: SettingValues): void {
    for (const [, path] of pathsIn(DENOISE_SETTINGS, settings))
      if (!this.paths.has(path)) throw notChosen(path);
  }

  /** For a granted path, or a file within it. A server still keeps to what it serves. */
  readonly admit = async (path: string): Promise<string> => {
    if (this.ownPaths.has(path)) return path;
    const isWithin = (granted: string): boolean => join(path, sep).startsWith(join(granted, sep));
    if (![...this.paths].some(isWithin)) throw notChosen(path);
    return this.prompts.admit(path);
  };
}

function notChosen(path: string): KindredError {
  return new KindredError(`${path}: this was not chosen here. Choose it under Advanced.`);
}
