import type { Frame } from '../image/frame.ts';
import { indices } from '../image/statistics.ts';
import { measureStripes, type Stripes } from '../noise/defects/stripes.ts';
import type { StripeDirection } from '../noise/model.ts';
import { mosaicOf } from './mosaic.ts';
import { type Pattern, patternFrom } from './sensor.ts';

/** The photosites of every row or column that has the same filters as number `first`. */
export function linesLike(
  frame: Frame,
  pattern: Pattern,
  { direction, first }: { direction: StripeDirection; first: number },
): Frame {
  const { size } = pattern;
  const [stepX, stepY] = direction === 'rows' ? [1, size] : [size, 1];
  const [left, top] = direction === 'rows' ? [0, first] : [first, 0];
  return {
    width: Math.ceil((frame.width - left) / stepX),
    height: Math.ceil((frame.height - top) / stepY),
    crop({ x, y, width, height }) {
      const rect = {
        x: left + x * stepX,
        y: top + y * stepY,
        width: (width - 1) * stepX + 1,
        height: (height - 1) * stepY + 1,
      };
      const { samples } = mosaicOf(frame.crop(rect), patternFrom(pattern, rect));
      const picked = Float32Array.from(
        { length: width * height },
        (_, at) => samples[Math.floor(at / width) * stepY * rect.width + (at % width) * stepX],
      );
      return { width, height, depth: 1, channels: [picked] };
    },
  };
}

/** A line of a sensor is read out as one, so all its colours share its offset. */
export function measureBanding(
  frame: Frame,
  pattern: Pattern,
  direction: StripeDirection,
): Stripes {
  const { size } = pattern;
  const parts = indices(size).map(
    (first) =>
      measureStripes(linesLike(frame, pattern, { direction, first }), direction).offsets[0],
  );
  const offsets = Float32Array.from(
    { length: direction === 'rows' ? frame.height : frame.width },
    (_, line) => parts[line % size][Math.floor(line / size)],
  );
  return { direction, offsets: [offsets, offsets, offsets] };
}
