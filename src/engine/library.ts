import type { Settings } from '../core/settings.ts';
import type { EngineOptions } from './api.ts';

/** What a method learns from besides the picture, as it is sent to the workers. */
export interface Lessons {
  /** In place of the shipped one. */
  readonly modelPath?: string;
}

/** Finds the files that settings name. */
export class Library {
  private readonly admit: (path: string) => Promise<string>;

  constructor({ admit }: EngineOptions) {
    this.admit = admit ?? ((path) => Promise.resolve(path));
  }

  async lessonsFor({ model }: Settings): Promise<Lessons> {
    return { modelPath: model && (await this.admit(model)) };
  }
}
