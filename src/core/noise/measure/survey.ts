import type { Frame } from '../../image/frame.ts';
import { measureDetector } from './detector.ts';
import type { FrameSet } from './frames.ts';
import { measureNoise } from './measure.ts';
import { levelledFrame, measureMap } from './map.ts';
import { type KnownNoise, type NoiseModel, type Range, typicalSigma } from '../model.ts';
import { measureRange, nominalRange } from './range.ts';
import { clamp, indices } from '../../image/statistics.ts';
import { showsMosaic } from '../defects/mosaic.ts';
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
const MOSAIC =
  "this looks like a colour camera's Bayer mosaic, saved as grey. Debayer it, and denoise the colour image";
const MAP_ROUNDS = 2;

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
  const taken = await sample(series);
  const { middle } = taken;
  if (showsMosaic(middle)) return { version: 1, kind: 'unknown', reason: MOSAIC };
  const even = measureSample(taken, nominal);
  const isStill = series.frameCount === 1 && even.kind !== 'unknown';
  const model = isStill ? await withMap(even, middle, nominal) : even;
  if (model.kind === 'unknown') return model;
  const stripes = (['rows', 'columns'] as const).filter((direction) =>
    showsStripes(middle, direction, typicalSigma(model)),
  );
  return { ...model, faults: { hotPixels: model.faults?.hotPixels ?? false, stripes } };
}

function measureSample({ crops, sets }: Sample, nominal?: Range): NoiseModel {
  return crops[0].channels.length === 1
    ? measureDetector(crops, sets, nominal)
    : measureNoise(crops, nominal);
}

/** Uneven noise passes for texture, and bends the curves. So it is levelled, and measured again. */
async function withMap(first: KnownNoise, frame: Frame, nominal?: Range): Promise<NoiseModel> {
  let best = first;
  for (let round = 0; round < MAP_ROUNDS; round++) {
    const map = measureMap(frame, best);
    if (!map) break;
    const levelled = levelledFrame(frame, { ...best, map });
    const model = measureSample(
      await sample({ frameCount: 1, readFrame: () => Promise.resolve(levelled) }),
      nominal,
    );
    if (model.kind === 'unknown') break;
    best = { ...model, map };
  }
  return best;
}

interface Sample {
  readonly middle: Frame;
  readonly crops: Planes[];
  /** Of a stack of one channel, the crops in pairs. */
  readonly sets: FrameSet[];
}

/** Crops spread evenly over the frames, and over each frame. */
async function sample(series: Series): Promise<Sample> {
  const { frameCount } = series;
  const centre = frameCount >> 1;
  const middle = await series.readFrame(centre);
  const area = middle.width * middle.height;
  const pixels = clamp(SURVEYED.share * area * frameCount, SURVEYED.fewest, SURVEYED.most);
  const count = clamp(Math.floor(FRAMES.mostPixels / area), 1, Math.min(FRAMES.most, frameCount));
  const isGrey = middle.crop({ x: 0, y: 0, width: 1, height: 1 }).channels.length === 1;
  const run = isGrey && count > 1 && frameCount > 2 ? 2 : 1;
  const turns = Math.floor(count / run);
  const read = async (index: number): Promise<Frame> =>
    index === centre ? middle : series.readFrame(index);
  const crops: Planes[] = [];
  const sets: FrameSet[] = [];
  for (const turn of indices(turns)) {
    const phase = (turn + 0.5) / turns;
    const index = Math.floor(phase * frameCount) - (run - 1);
    const rects = placeCrops(middle, pixels / (turns * run), phase);
    const cut = (frame: Frame): Planes[] => rects.map((rect) => frame.crop(rect));
    const firsts = cut(await read(index));
    crops.push(...firsts);
    if (run === 1) continue;
    const nexts = cut(await read(index + 1));
    crops.push(...nexts);
    const isApart = index > centre || index + 1 < centre;
    const fars = cut(isApart ? middle : await read(index > 0 ? 0 : frameCount - 1));
    sets.push(...firsts.map((first, at) => ({ first, next: nexts[at], far: fars[at] })));
  }
  return { middle, crops, sets };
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
