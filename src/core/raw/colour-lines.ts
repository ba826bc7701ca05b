import { addScaled, mapChannels } from '../image/arithmetic.ts';
import { createPlanes, type Planes } from '../image/planes.ts';
import { blurOver, type CellGrid } from './cells.ts';
import type { Tones } from './tones.ts';

/**
 * Near each cell, every colour is taken to be `slope`·brightness + `offset`, as in a guided filter.
 * So colour that is known for each cell, and brightness for each photosite, make a whole image.
 */
export interface ColourLines {
  readonly slopes: Planes;
  readonly offsets: Planes;
}

/** The slopes follow from the colour itself, so they add no noise of their own. */
export function linesThrough(colours: Planes, grid: CellGrid, tones: Tones): ColourLines {
  const slopes = mapChannels(colours, (samples, colour) =>
    tones.toResponse(blurOver(samples, colours, 2), colour),
  );
  const [meanSlope, brightness] = [grid.brightness(slopes), grid.brightness(colours)];
  const offsets = createPlanes(colours, 3);
  slopes.channels.forEach((slope, colour) => {
    const [offset, samples] = [offsets.channels[colour], colours.channels[colour]];
    for (let at = 0; at < slope.length; at++) {
      slope[at] /= meanSlope[at];
      offset[at] = samples[at] - slope[at] * brightness[at];
    }
  });
  return { slopes, offsets };
}

/** Red, green and blue at every photosite. */
export function paint(brightness: Float32Array, lines: ColourLines, grid: CellGrid): Planes {
  const channels = lines.slopes.channels.map((slopes, colour) =>
    grid.spread(lines.offsets.channels[colour], slopes, brightness),
  );
  return { ...grid.fine, depth: 1, channels };
}

/**
 * The colours of the cells as if their photosites all lay at the centre. Otherwise an edge in the
 * brightness, which red and blue see in different places, would pass for colour.
 */
export function centred(
  cells: Planes,
  brightness: Float32Array,
  { slopes }: ColourLines,
  grid: CellGrid,
): Planes {
  const seen = grid.bin(brightness);
  const mean = grid.brightness(seen);
  return mapChannels(cells, (samples, colour) => {
    const [shift, slope] = [addScaled(seen.channels[colour], mean, -1), slopes.channels[colour]];
    for (let at = 0; at < shift.length; at++) shift[at] = samples[at] - slope[at] * shift[at];
    return shift;
  });
}
