import type { Frame } from '../../image/frame.ts';
import { measureNoise } from './measure.ts';
import { type NoiseModel, type Range, typicalSigma } from '../model.ts';
import { measureRange, nominalRange } from './range.ts';
import { clamp, indices } from '../../image/statistics.ts';
import { showsStripes } from '../defects/stripes.ts';
import type { Planes, Rect, Size } from '../../image/planes.ts';

/** The frames that share one noise model: a picture, or one channel of a stack. */
export interface Series {
  readonly frameCount: number;
  /** What the sample type can hold. Floats have no limits. */
  readonly limits?: Range;
  readFrame(index: number): Promise<Frame>;
}

/** Large enough to hold a few blocks at the coarsest scale that is measured. */
const CROP_SIDE = 128;
/** The share of a series that is looked at, within bounds on the pixels. */
const SURVEYED = { share: 1 / 16, fewest: 270_000, most: 600_000 };
/** Frames are read whole, so few are read of a series whose frames are large. */
const FRAMES = { most: 8, mostPixels: 40_000_000 };

/** Measures the noise of a series. Given `sigma`, it measures only the range of the values. */
export async function surveyNoise(
  series: Series,
  { sigma }: { readonly sigma?: number } = {},
): Promise<NoiseModel> {
  const nominal = nominalRange(series.limits);
  if (sigma !== undefined) {
    const range = nominal ?? measureRange((await sample(series)).crops, sigma);
    return { version: 1, kind: 'white', range, sigma };
  }
  const { middle, crops } = await sample(series);
  const model = measureNoise(crops, nominal);
  if (model.kind === 'unknown') return model;
  const stripes = (['rows', 'columns'] as const).filter((direction) =>
    showsStripes(middle, direction, typicalSigma(model)),
  );
  return { ...model, faults: { hotPixels: model.faults?.hotPixels ?? false, stripes } };
}

/** Crops spread evenly over the frames, and over each frame. */
async function sample(series: Series): Promise<{ middle: Frame; crops: Planes[] }> {
  const { frameCount } = series;
  const middle = await series.readFrame(frameCount >> 1);
  const area = middle.width * middle.height;
  const pixels = clamp(SURVEYED.share * area * frameCount, SURVEYED.fewest, SURVEYED.most);
  const count = clamp(Math.floor(FRAMES.mostPixels / area), 1, Math.min(FRAMES.most, frameCount));
  const crops: Planes[] = [];
  for (const turn of indices(count)) {
    const index = Math.floor(((turn + 0.5) * frameCount) / count);
    const frame = index === frameCount >> 1 ? middle : await series.readFrame(index);
    const rects = placeCrops(frame, pixels / count, (turn + 0.5) / count);
    crops.push(...rects.map((rect) => frame.crop(rect)));
  }
  return { middle, crops };
}

/** One crop in each cell of a grid, at `phase` of the way across it, or else the whole frame. */
function placeCrops(frame: Size, pixels: number, phase: number): Rect[] {
  if (frame.width * frame.height <= pixels) {
    return [{ x: 0, y: 0, width: frame.width, height: frame.height }];
  }
  const [width, height] = [Math.min(frame.width, CROP_SIDE), Math.min(frame.height, CROP_SIDE)];
  const count = Math.ceil(pixels / (width * height));
  const [mostColumns, mostRows] = [frame.width / width, frame.height / height].map(Math.floor);
  const evenColumns = Math.round(Math.sqrt((count * mostColumns) / mostRows));
  const columns = clamp(evenColumns, 1, Math.min(mostColumns, count));
  const rows = clamp(Math.round(count / columns), 1, mostRows);
  // On JPEG's grid of 8, which measuring takes care to straddle.
  const starts = (length: number, side: number, cells: number): number[] =>
    indices(cells).map((cell) => ((cell + phase) * (length / cells) - phase * side) & -8);
  return starts(frame.height, height, rows).flatMap((y) =>
    starts(frame.width, width, columns).map((x) => ({ x, y, width, height })),
  );
}
