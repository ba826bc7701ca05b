import type { Size } from '../../core/image/planes.ts';
import { colourSamples, type Layout, type Samples } from '../../formats/index.ts';
import { Orientation } from '../../core/image/orientation.ts';

/** A mask or a kernel as it is seen: one value for each pixel. */
export interface Drawing extends Size {
  at(x: number, y: number): number;
}

/** `combine` folds a pixel's colour samples into one value. Transparent pixels are 0. */
export function drawingOf(
  layout: Layout,
  samples: Samples,
  combine: (sofar: number, sample: number) => number,
): Drawing {
  const orientation = new Orientation(layout);
  const { start, across, down } = orientation.walkFrom({ x: 0, y: 0 });
  const colours = colourSamples(layout);
  return {
    ...orientation.shownSize,
    at(x, y) {
      const pixel = start + x * across + y * down;
      if (layout.alpha !== 'none' && !(samples[pixel + layout.samplesPerPixel - 1] > 0)) return 0;
      let value = 0;
      for (let place = 0; place < colours; place++) value = combine(value, samples[pixel + place]);
      return value;
    },
  };
}

/** Turns what was drawn over a picture as it is seen, so that it lies over the stored samples. */
export function asStored(drawing: Drawing, orientation: number): Drawing {
  // Only the two quarter turns are not their own inverses.
  const back = orientation === 6 ? 8 : orientation === 8 ? 6 : orientation;
  const { width, height } = drawing;
  const turn = new Orientation({ width, height, orientation: back, samplesPerPixel: 1 });
  const { start, across, down } = turn.walkFrom({ x: 0, y: 0 });
  return {
    ...turn.shownSize,
    at(x, y) {
      const pixel = start + x * across + y * down;
      return drawing.at(pixel % width, Math.floor(pixel / width));
    },
  };
}
