// Arrays whose axes are named by letters, as in tifffile: "TZCYX".
import { KindredError } from '../core/errors.ts';
import type { Axis, Layout, Picture, Samples, SampleType } from '../formats/index.ts';
import { planeCountOf, tidyAxes } from '../formats/image/axes.ts';

const STACK_AXES: Readonly<Record<string, Axis['name']>> = {
  T: 't',
  Z: 'z',
  C: 'c',
  Q: 'page',
  I: 'page',
  E: 'wavelength',
  H: 'lifetime',
  A: 'angle',
  P: 'phase',
  M: 'tile',
  R: 'other',
};

export interface Shape {
  readonly shape: readonly number[];
  readonly axes: string;
}

export function isInPlane(letter: string): boolean {
  return 'YXS'.includes(letter);
}

function misfitOf({ shape, axes }: Shape): string | undefined {
  const letters = [...axes];
  if (letters.length !== shape.length)
    return `Give one letter for each of its ${shape.length} axes`;
  const stranger = letters.find((letter) => !isInPlane(letter) && !STACK_AXES[letter]);
  if (stranger) {
    return `There is no axis ${stranger}. Choose from T (time), Z (depth), C (channels), Q (unknown), Y, X and S (RGB)`;
  }
  const twice = letters.find((letter, at) => letters.indexOf(letter) < at);
  if (twice) return `${twice} is named twice`;
  if (!axes.includes('Y') || !axes.includes('X')) return 'Name Y and X, the rows and the columns';
  if (shape[axes.indexOf('S')] > 4) return 'S is at most 4, for RGBA. Name separate channels C';
  return undefined;
}

/** The layout that a file with these axes would have. */
export function layoutOf(array: Shape, sampleType: SampleType): Layout {
  const { shape, axes } = array;
  const misfit = misfitOf(array);
  if (misfit) {
    throw new KindredError(
      `The axes "${axes}" do not fit an array of ${shape.join('×')}. ${misfit}.`,
    );
  }
  const [height, width, samplesPerPixel = 1] = [...'YXS'].map(
    (letter) => shape[axes.indexOf(letter)],
  );
  const stack = [...axes].flatMap((letter, at) =>
    isInPlane(letter) ? [] : [{ name: STACK_AXES[letter], size: shape[at] }],
  );
  return {
    format: 'tiff',
    width,
    height,
    samplesPerPixel,
    colour: samplesPerPixel < 3 ? 'grey' : 'rgb',
    alpha: samplesPerPixel % 2 ? 'none' : 'straight',
    sampleType,
    minIsWhite: false,
    orientation: 1,
    planeCount: planeCountOf(stack),
    axes: tidyAxes(stack.reverse()),
  };
}

/** A job may change the size of the planes. */
export function shapeOfResult({ shape, axes }: Shape, { width, height }: Layout): number[] {
  return shape.map((size, at) => (axes[at] === 'X' ? width : axes[at] === 'Y' ? height : size));
}

/** Where the engine's messages would name a file, they say `input`. */
export function pictureFrom(
  layout: Layout,
  readPlane: (index: number) => Promise<Samples>,
): Picture {
  return {
    path: 'input',
    series: { index: 0, count: 1 },
    origin: { lossy: false, losses: [], extras: [] },
    layout,
    metadata: { channels: [] },
    readPlane,
    close: () => Promise.resolve(),
  };
}
