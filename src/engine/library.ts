import type { Examples } from '../core/methods/contract/learning.ts';
import type { Settings } from '../core/denoise/settings.ts';
import type { Layout } from '../formats/index.ts';
import type { EngineOptions } from './api.ts';
import { loadExamples } from './examples.ts';

/** What a method learns from besides the picture, as it is sent to the workers. */
export interface Lessons {
  /** In place of the shipped one. */
  readonly modelPath?: string;
  readonly examples?: Examples;
}

/** Finds the files that settings name. */
export class Library {
  private readonly admit: (path: string) => Promise<string>;

  constructor({ admit }: EngineOptions) {
    this.admit = admit ?? ((path) => Promise.resolve(path));
  }

  async lessonsFor({ model, examples }: Settings, layout: Layout): Promise<Lessons> {
    const { width, height, orientation } = layout;
    const { admit } = this;
    const pictures = examples ? await loadExamples(examples, { orientation, admit }) : undefined;
    return {
      modelPath: model && (await admit(model)),
      examples: pictures && { pictures, whole: { width, height } },
    };
  }
}
