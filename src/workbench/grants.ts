import { join, sep } from 'node:path';
import { KindredError } from '../core/errors.ts';
import type { Sources } from '../core/methods/learned/sources.ts';
import type { Chooser } from './chooser.ts';

/**
 * The models and folders of examples that the user chose, or that their recipes name. Settings
 * pass through the page, which is not trusted to name any others.
 */
export class Grants {
  private readonly paths = new Set<string>();

  constructor(private readonly chooser: Chooser) {}

  add(sources: Sources): void {
    for (const path of pathsIn(sources)) this.paths.add(path);
  }

  check(sources: Sources): void {
    for (const path of pathsIn(sources)) if (!this.paths.has(path)) throw notChosen(path);
  }

  /** For a granted path, or a file within it. A server still keeps to what it serves. */
  readonly admit = async (path: string): Promise<string> => {
    const isWithin = (granted: string): boolean => join(path, sep).startsWith(join(granted, sep));
    if (![...this.paths].some(isWithin)) throw notChosen(path);
    return this.chooser.admit(path);
  };
}

function pathsIn({ model, examples }: Sources): string[] {
  return [model, examples].filter((path) => path !== undefined);
}

function notChosen(path: string): KindredError {
  return new KindredError(`${path}: this was not chosen here. Choose it under Advanced.`);
}
