import type { OptionValues } from '../methods/contract/options.ts';
import type { NoiseModel } from '../noise/model.ts';

export const ACROSS = ['auto', 't', 'z', 'none'] as const;
export const STRIPES = ['none', 'rows', 'columns'] as const;

/** How to clean a picture. Plain data. */
export interface Settings {
  /** The id of a preset or of a published method. */
  readonly method: string;
  /** The method's own options. Those left out keep their defaults. */
  readonly options: OptionValues;
  /** White Gaussian noise of this σ, in the file's own units, in place of measuring. */
  readonly sigma?: number;
  /** At 0 the samples come back unchanged. */
  readonly strength: number;
  /** The strength for colour noise, as a multiple of `strength`. */
  readonly chroma: number;
  /** The share of the fine grain to keep. */
  readonly grain: number;
  /** The axis along which the planes of a stack help each other. */
  readonly across: (typeof ACROSS)[number];
  readonly hotPixels: boolean;
  readonly stripes: (typeof STRIPES)[number];
  /** The path of a trained model, in place of the one that comes with the method. */
  readonly model?: string;
  /** The path of a folder of clean pictures, for a method that learns from them. */
  readonly examples?: string;
}

export const DEFAULT_SETTINGS: Settings = {
  method: 'balanced',
  options: {},
  strength: 1,
  chroma: 1,
  grain: 0,
  across: 'auto',
  hotPixels: false,
  stripes: 'none',
};

/** The largest value of each amount. The smallest is 0. */
export const MAXIMUM = { strength: 2, chroma: 2, grain: 1 } as const;

/** Everything that decides a result, besides the picture. */
export interface Recipe {
  readonly settings: Settings;
  /** One model for each channel, in place of measuring, so that many files are treated alike. */
  readonly noise?: readonly NoiseModel[];
}
