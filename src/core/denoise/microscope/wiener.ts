// A microscope passes no detail beyond its point-spread function, so where photons are scarce a
// linear filter from the image's own spectrum beats one that compares patches. This is that filter,
// over space, time and depth, and the rule that weighs the two.
import type { Point } from '../../image/planes.ts';
import { indices } from '../../image/statistics.ts';
import {
  type BlockSpan,
  combineFrames,
  dctMatrix,
  Raster,
  scoped,
  smooth,
  Vector,
} from '../../kernels/index.ts';
import { gridLine } from '../../methods/steps/grid.ts';
import { BlockReader, SpecimenSpectrum } from './spectrum.ts';

const SIDE = 32;
export const SMALLEST_SIDE = 8;
/** How far a block's expected power follows the pilot's contrast there, and not the tile's. */
const LOCAL_SHARE = 0.8;
const DOUBT = 0.5;
/** The two estimates count alike where the pilot's own detail, times the filter's fill, is this. */
const PARITY = 0.0033;
/** The two err differently, so the filter always has a say. */
const MOST_TRUST = 0.8;
/** A blob of this height, as a share of σ, is more than the pilot's own noise makes. */
const EVENT = 0.1;

export interface Filtering {
  readonly origin: Point;
  /** The lengths of the axes that the frames run through, fastest first. */
  readonly axes: readonly number[];
  /** Multiplies the σ that is removed. */
  readonly strength: number;
  /** Nothing is done if the specimen fills more than this share of the frequencies. */
  readonly mostFill: number;
  readonly checkpoint: () => void;
}

/** Improves `pilot` in place. The noise should be white, with a σ near 1 throughout. False if nothing was done. */
export function blendWithWiener(pilot: Raster, noisy: Raster, filtering: Filtering): boolean {
  return scoped(() => {
    const linear = new Raster(noisy);
    const fill = scoped(() => filter(linear, { noisy, pilot }, filtering));
    if (fill === undefined) return false;
    const detail = pilot.mix(1, pilot, -1, linear);
    // What the pilot adds is real where it is strong, and where the noise hides little.
    const odds = new Raster(noisy).multiply(detail, detail);
    smooth(odds, odds, 2).scale((fill / PARITY) ** 2);
    const work = new Raster(noisy).shift(odds, 1);
    const dropped = work
      .shift(work.divide(odds, work).scale(-MOST_TRUST), 1)
      .multiply(work, detail);
    // A brief or lone event is rare, so the spectrum knows nothing of it. It shows as a blob.
    smooth(odds, detail, 2).multiply(odds, odds);
    smooth(odds, odds, 1.5).scale(1 / EVENT ** 2);
    odds.multiply(odds, odds).multiply(odds, odds).shift(odds, 1);
    pilot.mix(1, detail, -1, dropped.divide(dropped, odds)).mix(1, pilot, 1, linear);
    return true;
  });
}

/** Adds the Wiener estimate to `out`, and returns the mean of its gains. */
function filter(
  out: Raster,
  stacks: { noisy: Raster; pilot: Raster },
  { origin, axes, strength, mostFill, checkpoint }: Filtering,
): number | undefined {
  const { width, height } = out;
  const side = Math.min(SIDE, width & ~3, height & ~3);
  const [noisy, pilot] = [stacks.noisy, stacks.pilot].map((one) => acrossFrames(one.clone(), axes));
  const reader = new BlockReader({ noisy, pilot }, side);
  const [across, down] = [
    { origin: origin.x, length: width },
    { origin: origin.y, length: height },
  ];
  const places = gridLine(down, side, side).flatMap((y) =>
    gridLine(across, side, side).map((x) => ({ x, y })),
  );
  const spectrum = new SpecimenSpectrum(reader, places);
  if (!(spectrum.noise > 0 && spectrum.fill <= mostFill)) return undefined;

  const [columns, rows] = [across, down].map((line) => overlappingSpans(line, side));
  let fill = 0;
  for (const row of rows) {
    checkpoint();
    for (const column of columns) {
      const noise = Math.max(reader.read(column.start, row.start), 1e-6 * spectrum.noise);
      const contrast = spectrum.contrastOf(reader.pilot);
      fill += reader.noisy.shrink(reader.pilot, {
        prior: spectrum.power,
        scale: LOCAL_SHARE * contrast + ((1 - LOCAL_SHARE) * noise) / spectrum.noise,
        noise: noise * strength ** 2,
        doubt: DOUBT,
      });
      reader.noisy.addTo(out, column, row);
    }
  }
  acrossFrames(out, axes, { isInverse: true });
  return fill / (rows.length * columns.length);
}

/** The DCT along each axis of the frames, in place. */
function acrossFrames(stack: Raster, axes: readonly number[], { isInverse = false } = {}): Raster {
  let step = 1;
  for (const length of axes.filter((each) => each > 1)) {
    scoped(() => {
      const atoms = dctMatrix(length);
      combineFrames(stack, stack.clone(), isInverse ? atoms.transposed() : atoms, step);
    });
    step *= length;
  }
  return stack;
}

/** Blocks that overlap by half, with windows that sum to 1 up to the very edge. */
function overlappingSpans(line: { origin: number; length: number }, side: number): BlockSpan[] {
  const starts = gridLine(line, side, side / 2);
  const bell = indices(side).map((at) => Math.sin((Math.PI * (at + 0.5)) / side) ** 2);
  const totals = new Float64Array(line.length);
  for (const start of starts) bell.forEach((weight, at) => (totals[start + at] += weight));
  return starts.map((start) => {
    const window = new Vector(side);
    bell.forEach((weight, at) => window.put(at, weight / totals[start + at]));
    return { start, window };
  });
}
