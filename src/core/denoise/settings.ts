import type { NoiseModel } from '../noise/model.ts';
import { FILE_SETTINGS } from '../settings/files.ts';
import { defaultsOf, type SettingSpecs, type ValuesOf } from '../settings/spec.ts';

/** How to clean an image, in the order of `--help` and of the app's controls. */
export const DENOISE_SETTINGS = {
  method: {
    kind: 'text',
    default: 'auto',
    argument: 'id',
    title: 'Method',
    help: 'a published method in place of a preset: see "kindred methods"',
  },
  /** Those left out keep their defaults. */
  options: {
    kind: 'table',
    default: {},
    flag: 'option',
    apiName: 'methodOptions',
    title: 'Options',
    help: "one of the method's options; repeatable",
  },
  model: {
    kind: 'path',
    to: 'weights',
    title: 'Model',
    help: "a model that you trained, in place of the method's own",
  },
  examples: {
    kind: 'path',
    to: 'folder',
    title: 'Examples',
    help: 'clean images, for the methods that learn from them',
  },
  strength: {
    kind: 'amount',
    default: 1,
    max: 2,
    panel: 'main',
    title: 'Strength',
    help: 'how much noise to remove; 0 changes nothing',
  },
  chroma: {
    kind: 'amount',
    default: 1,
    max: 2,
    panel: 'main',
    suits: 'colour',
    title: 'Colour noise',
    help: 'the same for colour noise, on top of --strength',
  },
  grain: {
    kind: 'amount',
    default: 0,
    max: 1,
    panel: 'main',
    title: 'Keep grain',
    help: 'the share of fine grain to keep',
  },
  keepSpots: {
    kind: 'switch',
    default: false,
    panel: 'main',
    title: 'Keep faint spots and stars',
    help: 'stars, point sources and brief events keep their brightness',
  },
  across: {
    kind: 'choice',
    choices: [
      { id: 'auto', title: 'Automatic' },
      { id: 't', title: 'In time' },
      { id: 'z', title: 'In depth' },
      { id: 'tz', title: 'In time and depth' },
      { id: 'none', title: 'None' },
    ],
    default: 'auto',
    argument: 'axis',
    title: 'Neighbouring planes',
    help: 'along which planes help each other',
  },
  sigma: {
    kind: 'positive',
    unset: 'Measured',
    panel: 'advanced',
    title: 'Known noise, σ',
    help: "white noise of this σ in the file's units, unmeasured",
  },
  hotPixels: {
    kind: 'switch',
    default: false,
    panel: 'main',
    title: 'Remove hot pixels',
    help: 'remove stuck pixels',
  },
  stripes: {
    kind: 'choice',
    choices: [
      { id: 'none', title: 'Leave' },
      { id: 'rows', title: 'Remove horizontal' },
      { id: 'columns', title: 'Remove vertical' },
    ],
    default: 'none',
    argument: 'direction',
    panel: 'main',
    title: 'Stripes',
    help: 'remove row or column offsets',
  },
  dark: {
    kind: 'path',
    to: 'image',
    argument: 'stack',
    title: 'Dark frames',
    help: "dark frames, which give each pixel's offset and read noise",
  },
  region: {
    kind: 'path',
    to: 'image',
    argument: 'image',
    title: 'Region image',
    help: 'denoise where it is white, not where it is black, partly where grey',
  },
  bitDepth: {
    kind: 'choice',
    choices: [
      { id: '8', title: '8 bits' },
      { id: '16', title: '16 bits' },
      { id: 'float', title: '32-bit float' },
    ],
    unset: 'As the original',
    argument: 'depth',
    title: 'Bit depth',
    help: "of the result, in place of the source's",
  },
  ...FILE_SETTINGS,
} as const satisfies SettingSpecs;

export type Settings = ValuesOf<typeof DENOISE_SETTINGS>;

export const DEFAULT_SETTINGS: Settings = defaultsOf(DENOISE_SETTINGS);

/** Everything that decides a result, besides the image. */
export interface Recipe {
  readonly settings: Settings;
  /** One model for each channel, in place of measuring, so that many files are treated alike. */
  readonly noise?: readonly NoiseModel[];
}
