import type { Planes, Rect, Size } from '../image/planes.ts';
import { colourAt, foldInside, type Pattern, patternFrom } from './sensor.ts';

/** One sample for each photosite. */
export interface Mosaic extends Size {
  readonly samples: Float32Array;
  readonly pattern: Pattern;
}

/** What was measured, out of red, green and blue planes. */
export function mosaicOf({ width, height, channels }: Planes, pattern: Pattern): Mosaic {
  const samples = new Float32Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let first = 0; first < pattern.size; first++) {
      const channel = channels[colourAt(pattern, first, y)];
      const end = (y + 1) * width;
      for (let at = y * width + first; at < end; at += pattern.size) samples[at] = channel[at];
    }
  }
  return { width, height, samples, pattern };
}

/** `rect` may reach beyond the mosaic, whose last photosites of each colour then repeat. */
export function cropMosaic(mosaic: Mosaic, rect: Rect): Mosaic {
  const { width, height } = rect;
  const columns = Int32Array.from({ length: width }, (_, x) =>
    foldInside(rect.x + x, mosaic.width, mosaic.pattern),
  );
  const samples = new Float32Array(width * height);
  for (let y = 0; y < height; y++) {
    const start = foldInside(rect.y + y, mosaic.height, mosaic.pattern) * mosaic.width;
    for (let x = 0; x < width; x++) samples[y * width + x] = mosaic.samples[start + columns[x]];
  }
  return { width, height, samples, pattern: patternFrom(mosaic.pattern, rect) };
}

/** With `reach` more photosites on every side. */
export function padMosaic(mosaic: Mosaic, reach: number): Mosaic {
  const [width, height] = [mosaic.width + 2 * reach, mosaic.height + 2 * reach];
  return cropMosaic(mosaic, { x: -reach, y: -reach, width, height });
}
