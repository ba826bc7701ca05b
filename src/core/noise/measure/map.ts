// How the noise varies over the frame. Texture varies too, but it shows in the brightness far more
// than in colour, and at coarse frequencies more than at fine ones. Noise rises in all alike.
import { mapChannels } from '../../image/arithmetic.ts';
import { toOpponent } from '../../image/colour.ts';
import type { Frame } from '../../image/frame.ts';
import type { Planes, Point, Rect } from '../../image/planes.ts';
import { leastSquares } from '../../image/least-squares.ts';
import { clamp, indices, mean, median, quantile, sum } from '../../image/statistics.ts';
import { copyAtGaps, fillGaps, hideConstantAreas, hideValue } from '../defects/gaps.ts';
import { levelNoise, type MappedNoise } from '../stabilise/levelling.ts';
import { type KnownNoise, noiseCurves, type NoiseMap } from '../model.ts';
import { CurveStabiliser, stabilise } from '../stabilise/stabiliser.ts';
import { AREA, placeBlocks, RADIUS, SIDE, spectraOf } from './blocks.ts';
import { extentOf } from './range.ts';

const CELLS = 10;
const CELL_SIDE = { least: 24, most: 40 };
const NODES = 13;
/** A lens's vignetting, off centre in a crop, or a gradient. `x` and `y` go from −1 to 1. */
const TERMS = ({ x, y }: Point): number[] => [1, x, y, x * x, y * y, x * y, (x * x + y * y) ** 2];
/** A smaller rise is within what the methods bear, and what a scene can mimic. */
const LEAST_RISE = 1.2;
/** Too little noise assumed harms more than too much, so only a larger rise lowers any of the map. */
const PLAIN_RISE = 1.8;
const LOWEST_GAIN = 0.1;
/** The cells must lie this near the surface, in the logarithm of σ. */
const MOST_SCATTER = 0.18;

interface Cell {
  readonly place: Point;
  /** The logarithm of σ, by each of two witnesses. */
  readonly readings: readonly number[];
}

/** Nothing, if the noise is about even or the witnesses disagree. */
export function measureMap(frame: Frame, model: KnownNoise): NoiseMap | undefined {
  const cells = readCells(frame, model);
  if (cells.length < 0.6 * CELLS ** 2) return undefined;
  const surfaces = [0, 1].map((witness) => fitSurface(cells, witness));
  const agreed = cells.map(({ place }) => median([0, ...surfaces.map(({ at }) => at(place))]));
  const rise = Math.max(...agreed) - Math.min(...agreed);
  const scatter = mean(surfaces.map((surface) => surface.scatter));
  if (!(rise > Math.log(LEAST_RISE) + 2 * scatter && scatter < MOST_SCATTER)) return undefined;

  const logAt = (place: Point): number => mean(surfaces.map(({ at }) => at(place)));
  // Beyond the cells, the surface is only a guess.
  const seen = cells.map(({ place }) => logAt(place));
  const high = Math.max(...seen) + 0.2;
  const low = rise > Math.log(PLAIN_RISE) + 2 * scatter ? Math.min(...seen) : 0;
  const node = (at: number): number => (2 * at) / (NODES - 1) - 1;
  return indices(NODES).map((row) =>
    indices(NODES).map((column) => {
      const log = clamp(logAt({ x: node(column), y: node(row) }), low, high);
      return Number(Math.exp(log).toPrecision(3));
    }),
  );
}

/** The frame with its noise made even. What had none would not be known after that, so it is hidden. */
export function levelledFrame(frame: Frame, model: MappedNoise): Frame {
  const crop = (rect: Rect): Planes => {
    const live = withoutClipped(frame.crop(rect));
    const levelled = levelNoise(fillGaps(live, 0), model, { origin: rect, whole: frame });
    copyAtGaps(levelled, live, live);
    return levelled;
  };
  return { width: frame.width, height: frame.height, crop };
}

function withoutClipped(crop: Planes): Planes {
  return mapChannels(hideConstantAreas(crop, SIDE), (samples, channel) =>
    hideValue(samples, extentOf([crop], channel).high),
  );
}

function readCells(frame: Frame, model: KnownNoise): Cell[] {
  const side = Math.min(CELL_SIDE.most, Math.floor(Math.min(frame.width, frame.height) / CELLS));
  if (side < CELL_SIDE.least) return [];
  const stabilisers = noiseCurves(model).map((curve) => new CurveStabiliser(curve));
  return indices(CELLS ** 2).flatMap((cell) => {
    const [x, y] = [
      Math.round(((cell % CELLS) * (frame.width - side)) / (CELLS - 1)),
      Math.round((Math.floor(cell / CELLS) * (frame.height - side)) / (CELLS - 1)),
    ];
    const crop = withoutClipped(frame.crop({ x, y, width: side, height: side }));
    const stable = mapChannels(crop, (samples, c) =>
      stabilise(samples, stabilisers[c] ?? stabilisers[0]),
    );
    const readings = readCell(toOpponent(stable));
    const place = { x: (2 * x + side) / frame.width - 1, y: (2 * y + side) / frame.height - 1 };
    return readings.every(Number.isFinite) ? { place, readings } : [];
  });
}

const FINE = indices(AREA).filter((at) => RADIUS[at] > 4.3 && at >> 3 && at & 7);
const COARSE = indices(AREA).filter((at) => RADIUS[at] <= 4.3 && at >> 3 && at & 7);

function readCell(cell: Planes): number[] {
  const places = placeBlocks([cell], 36);
  const spectra = cell.channels.map((_, channel) => spectraOf(places, channel));
  const read = (channels: Float32Array[], frequencies: readonly number[]): number => {
    const energies = new Float64Array(places.length);
    for (const coefficients of channels) {
      for (let block = 0; block < places.length; block++) {
        for (const at of frequencies) energies[block] += coefficients[AREA * block + at] ** 2;
      }
    }
    return Math.log(quantile(energies, 0.35)) / 2;
  };
  const [brightness, ...colour] = spectra;
  return [read([brightness], FINE), read(colour.length > 0 ? colour : [brightness], COARSE)];
}

/** A smooth surface that rests on the readings, since texture only ever adds. Its median is 0. */
function fitSurface(
  cells: readonly Cell[],
  witness: number,
): { at: (place: Point) => number; scatter: number } {
  const rows = cells.map(({ place }) => TERMS(place));
  const logs = cells.map(({ readings }) => readings[witness]);
  const usual = median(logs);
  // In σ itself, since vignetting is nearly a parabola there.
  const sigmas = logs.map((log) => Math.exp(log - usual));
  let [factors, errors] = [[0], logs.map((log) => log - usual)];
  const logOf = (terms: number[]): number =>
    Math.log(Math.max(sum(terms.map((term, at) => term * factors[at])), LOWEST_GAIN));
  for (const patience of [4, 3, 2, 1.5, 1, 1]) {
    const weights = errors.map((error, at) => {
      const fitted = sigmas[at] / Math.exp(error);
      return fitted ** -2 / (1 + (error / patience / (error > 0 ? 0.12 : 0.2)) ** 2);
    });
    factors = leastSquares(rows, sigmas, weights);
    errors = logs.map((log, at) => log - usual - logOf(rows[at]));
  }
  const middle = median(rows.map(logOf));
  return { at: (place) => logOf(TERMS(place)) - middle, scatter: median(errors.map(Math.abs)) };
}
