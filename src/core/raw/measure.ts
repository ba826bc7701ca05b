import { addScaled, mapChannels } from '../image/arithmetic.ts';
import type { Frame } from '../image/frame.ts';
import type { Planes, Rect } from '../image/planes.ts';
import { indices, mean, sum } from '../image/statistics.ts';
import { showsStripes } from '../noise/defects/stripes.ts';
import { measureNoise } from '../noise/measure/measure.ts';
import { type KnownNoise, noiseCurves, type NoiseModel, typicalSigma } from '../noise/model.ts';
import { linesLike } from './banding.ts';
import { blurOver, CellGrid, cellsOf } from './cells.ts';
import { findStuck } from './hot-photosites.ts';
import { cropMosaic, type Mosaic, mosaicOf } from './mosaic.ts';
import { type MosaicSensor, patternFrom, type Sensor, type SensorNoise } from './sensor.ts';
import { Tones } from './tones.ts';

const CROPS = { across: 6, side: 128 };

/** In cells. Any less, and taking out the colour would take noise with it. */
const COLOUR_REACH = 4;

/** In σ. Fewer would raise a warning for the tails of real sensors' noise. */
const PLAINLY_STUCK = 10;

/** The factors by which a stated variance may be raised. Beyond them, detail is the likelier cause. */
const UNDERSTATED = { least: 1.25, most: 1.7 };

/** Rounding to whole numbers leaves this much, whatever a file states. */
const LEAST_VARIANCE = 1 / 12;

function spreadCrops({ width, height }: Frame): Rect[] {
  const [columns, rows] = [width, height].map((length) => {
    const side = Math.min(CROPS.side, length);
    const count = Math.min(CROPS.across, Math.floor(length / side));
    return indices(count).map((at) => [Math.floor(((at + 0.5) * length) / count - side / 2), side]);
  });
  return rows.flatMap(([y, height]) => columns.map(([x, width]) => ({ x, y, width, height })));
}

/**
 * The mosaic with its colour taken out. A scene has far less detail at full size than in the
 * photosites of one colour. Variance is linear in the level, so their mean lies on the same line.
 */
function greyOf(crop: Mosaic, white: number): Planes {
  const cells = cellsOf(crop.pattern);
  const [width, height] = [crop.width - cells.x, crop.height - cells.y].map(
    (length) => length - (length % cells.side),
  );
  const { samples, pattern } = cropMosaic(crop, { x: cells.x, y: cells.y, width, height });
  const grid = new CellGrid({ width, height }, pattern, cells);
  const smooth = mapChannels(grid.bin(samples), (plane) =>
    blurOver(plane, grid.coarse, COLOUR_REACH),
  );
  const brightness = grid.brightness(smooth);
  const level = new Float32Array(brightness.length);
  const channels = smooth.channels.map((plane) =>
    grid.spread(addScaled(plane, brightness, -1), level, samples),
  );
  const colour = mosaicOf({ width, height, depth: 1, channels }, pattern).samples;
  const grey = samples.map((value, at) => (value < white ? value - colour[at] : NaN));
  return { width, height, depth: 1, channels: [grey] };
}

/** Phones may state less noise than they have. The darkest tones show it best, having least detail. */
function raisedTo(
  measured: NoiseModel,
  noise: readonly SensorNoise[],
  black: number,
): readonly SensorNoise[] {
  if (measured.kind === 'unknown') return noise;
  const [[{ level, sigma }]] = noiseCurves(measured);
  const stated = mean(noise.map(({ gain, floor }) => gain * Math.max(level - black, 0) + floor));
  const factor = Math.min(sigma ** 2 / stated, UNDERSTATED.most);
  if (factor < UNDERSTATED.least) return noise;
  return noise.map(({ gain, floor }) => ({ gain: factor * gain, floor: factor * floor }));
}

function statedNoise({ black, white }: Sensor, noise: readonly SensorNoise[]): KnownNoise {
  const curves = noise.map(({ gain, floor }) =>
    [0, 1 / 64, 1 / 16, 1 / 4, 1].map((share) => ({
      level: black + share * (white - black),
      sigma: Math.sqrt(gain * share * (white - black) + Math.max(floor, LEAST_VARIANCE)),
    })),
  );
  const photons = noise.every(({ gain }) => gain > 0)
    ? noise.map(({ gain, floor }) => ({ gain, offset: black - floor / gain }))
    : undefined;
  const range = { low: black, high: white };
  return { version: 1, kind: 'shaped', range, curves, photons, scales: [[1, 1, 1]] };
}

/**
 * The noise of a mosaic: as given, as the file states it, or as measured. All photosites count
 * photons alike, whatever their filters, so one curve is measured for all.
 */
export function surveyMosaic(
  frame: Frame,
  sensor: MosaicSensor,
  { sigma }: { readonly sigma?: number } = {},
): NoiseModel {
  const { black, white, pattern, noise } = sensor;
  const range = { low: black, high: white };
  if (sigma !== undefined) return { version: 1, kind: 'white', range, sigma };
  const crops = spreadCrops(frame).map((rect) => ({
    planes: frame.crop(rect),
    pattern: patternFrom(pattern, rect),
  }));
  const greys = crops.map((crop) => greyOf(mosaicOf(crop.planes, crop.pattern), white));
  const measured = measureNoise(greys, range);
  const model = noise ? statedNoise(sensor, raisedTo(measured, noise, black)) : measured;
  if (model.kind === 'unknown') return model;

  const tones = new Tones(model, sensor);
  const stuck = crops.map(
    (crop) =>
      findStuck(mosaicOf(tones.stabilise(crop.planes), crop.pattern), tones.sigma, PLAINLY_STUCK)
        .length,
  );
  const stripes = (['rows', 'columns'] as const).filter((direction) =>
    showsStripes(
      linesLike(frame, pattern, { direction, first: 0 }),
      direction,
      typicalSigma(model),
    ),
  );
  return { ...model, faults: { hotPixels: sum(stuck) > 2, stripes } };
}
