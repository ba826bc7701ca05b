import type { Rect } from '../../../../core/image/planes.ts';
import type { Range } from '../../../../core/noise/model.ts';
import { colourSamples, createSamples, fullScale } from '../../../../formats/image/samples.ts';
import type { Layout, Samples } from '../../../../formats/index.ts';
import { asStored, drawingOf } from '../../../sources/drawing.ts';
import { convertTile } from '../../../tiling/bit-depth.ts';
import { copyTile, roundingFor } from '../../../tiling/samples.ts';

const FULL = 255;

export interface Weights {
  /** How much of the result each stored pixel takes, up to `FULL`. In shared memory. */
  readonly weights: Samples;
  /** For each tile, its least and greatest weight, from 0 to 1. */
  readonly extremes: readonly Range[];
}

interface TileOfPlanes {
  readonly input: Layout;
  /** Of the targets, whose values are `scale` times the sources'. */
  readonly layout: Layout;
  readonly scale: number;
  readonly sources: readonly Samples[];
  readonly targets: readonly Samples[];
  readonly tile: Rect;
}

/** Lays a region over an image of this orientation. */
export function weigh(task: {
  layout: Layout;
  samples: Samples;
  orientation: number;
  tiles: readonly Rect[];
}): Weights {
  const { layout, samples, orientation, tiles } = task;
  const [white, colours] = [fullScale(layout), colourSamples(layout)];
  const isInverted = layout.minIsWhite || layout.colour === 'cmyk';
  const shown = drawingOf(
    layout,
    samples,
    (sum, one) => sum + (isInverted ? 1 - one / white : one / white) / colours,
  );
  const drawing = asStored(shown, orientation);
  const weights = createSamples({ kind: 'uint', bits: 8 }, drawing.width * drawing.height);
  const extremes = tiles.map((tile) => {
    let [low, high] = [FULL, 0];
    for (let y = tile.y; y < tile.y + tile.height; y++) {
      for (let x = tile.x; x < tile.x + tile.width; x++) {
        const weight = Math.round(FULL * Math.min(Math.max(drawing.at(x, y) || 0, 0), 1));
        weights[y * drawing.width + x] = weight;
        low = Math.min(low, weight);
        high = Math.max(high, weight);
      }
    }
    return { low: low / FULL, high: high / FULL };
  });
  return { weights, extremes };
}

/** For a tile outside the region, which is never cleaned. */
export function leave({ input, layout, scale, sources, targets, tile }: TileOfPlanes): void {
  targets.forEach((target, at) => {
    if (layout.sampleType === input.sampleType) copyTile(layout, tile, sources[at], target);
    else convertTile({ layout: input, samples: sources[at] }, { layout, scale }, { tile, target });
  });
}

/** Takes a cleaned tile back towards its source. */
export function blend(task: TileOfPlanes & Pick<Weights, 'weights'>): void {
  const { layout, scale, sources, targets, tile, weights } = task;
  const [colours, step] = [colourSamples(layout), layout.samplesPerPixel];
  const round = roundingFor(layout);
  targets.forEach((target, plane) => {
    for (let y = tile.y; y < tile.y + tile.height; y++) {
      const start = y * layout.width + tile.x;
      for (let pixel = start; pixel < start + tile.width; pixel++) {
        const share = weights[pixel] / FULL;
        if (share === 1) continue;
        for (let at = pixel * step; at < pixel * step + colours; at++) {
          const original = scale * sources[plane][at];
          // Infinities have no mean.
          if (target[at] !== original)
            target[at] = round(original + share * (target[at] - original));
        }
      }
    }
  });
}
