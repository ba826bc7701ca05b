import type { Planes, Point } from '../../image/planes.ts';
import { mapChannels } from '../../image/arithmetic.ts';
import type { Frame } from '../../image/frame.ts';
import { hideConstantAreas } from './gaps.ts';
import type { StripeDirection } from '../model.ts';
import { indices, median, middleMean, robustSigma, sum } from '../../image/statistics.ts';

/** The offset of each row or column of one frame, for each channel. */
export interface Stripes {
  readonly direction: StripeDirection;
  readonly offsets: readonly Float32Array[];
}

/** A constant square this large is padding or clipping, and shows no stripe. */
const CONSTANT_SIDE = 8;
/** A frame is read in this many bands across its stripes, so that no one object passes for them. */
const BANDS = 8;
/** The widths, in lines, at which the scene may be told from the stripes. */
const SMOOTHINGS = [1.5, 3, 6, 12, 24];

/** Measures each line's offset: how far it lies from a smooth course through its neighbours. */
export function measureStripes(frame: Frame, direction: StripeDirection): Stripes {
  const channels = readSteps(frame, direction, { lines: Infinity, bandWidth: 128 });
  const offsets = channels.map((bands) => offsetsOf(climb(agreedSteps(bands))));
  return { direction, offsets };
}

/** Whether both halves of the frame show the same offsets, of a size that stands out of `sigma`. */
export function showsStripes(frame: Frame, direction: StripeDirection, sigma: number): boolean {
  return readSteps(frame, direction, { lines: 192, bandWidth: 16 }).some((bands) => {
    if (bands.length < BANDS || bands[0].length < 48) return false;
    // Third differences keep offsets that change from line to line, and little of any scene.
    const [one, other] = [bands.slice(0, BANDS / 2), bands.slice(BANDS / 2)].map((half) =>
      differences(differences(agreedSteps(half))),
    );
    const [shared, apart] = [1, -1].map((sign) =>
      robustSigma(one.map((value, line) => (value + sign * other[line]) / 2)),
    );
    const offsetSigma = Math.sqrt((shared ** 2 - apart ** 2) / 20);
    return shared > 1.8 * apart && offsetSigma > 0.2 * sigma;
  });
}

/** Subtracts the offsets from a tile that starts at `origin`. It takes one `Stripes` a frame. */
export function removeStripes(planes: Planes, stripes: readonly Stripes[], origin: Point): Planes {
  const { width, height } = planes;
  return mapChannels(planes, (samples, channel) => {
    const even = samples.slice();
    stripes.forEach(({ direction, offsets }, z) => {
      for (let y = 0, at = z * width * height; y < height; y++) {
        for (let x = 0; x < width; x++) {
          even[at++] -= offsets[channel][direction === 'rows' ? origin.y + y : origin.x + x];
        }
      }
    });
    return even;
  });
}

/** For each channel and band, the usual step from each of the middle `lines` to the next. */
function readSteps(
  frame: Frame,
  direction: StripeDirection,
  most: { lines: number; bandWidth: number },
): number[][][] {
  const isRows = direction === 'rows';
  const [allLines, length] = isRows ? [frame.height, frame.width] : [frame.width, frame.height];
  const lines = Math.min(allLines, most.lines);
  const count = Math.min(BANDS, length);
  const width = Math.min(Math.floor(length / count), most.bandWidth);
  const [lineStride, stride] = isRows ? [width, 1] : [1, lines];
  const bands = indices(count).map((band) => {
    const first = (allLines - lines) >> 1;
    const start = Math.floor(((band + 0.5) * length) / count - width / 2);
    const rect = isRows
      ? { x: start, y: first, width, height: lines }
      : { x: first, y: start, width: lines, height: width };
    const steps = new Float64Array(width);
    return hideConstantAreas(frame.crop(rect), CONSTANT_SIDE).channels.map((samples) =>
      indices(lines - 1).map((line) => {
        for (let along = 0, at = line * lineStride; along < width; along++, at += stride) {
          steps[along] = samples[at + lineStride] - samples[at];
        }
        return middleMean(steps);
      }),
    );
  });
  return bands[0].map((_, channel) => bands.map((band) => band[channel]));
}

function agreedSteps(bands: readonly number[][]): number[] {
  return bands[0].map((_, line) => middleMean(bands.map((steps) => steps[line])) || 0);
}

/** The level of each line. A large step that the next lines do not take back is the scene's own. */
function climb(steps: readonly number[]): number[] {
  const levels = [0];
  for (const step of steps) levels.push(levels[levels.length - 1] + step);
  const usual = median(steps);
  const large = 3.5 * robustSigma(steps.map((step) => step - usual));
  let scene = 0;
  return levels.map((level, line) => {
    if (line === 0) return level;
    const step = steps[line - 1] - usual;
    const before = median(levels.slice(Math.max(line - 5, 0), line));
    const lasting = median(levels.slice(line, line + 5)) - before - 5 * usual;
    if (Math.abs(step) > large && lasting / step > 0.5) scene += step;
    return level - scene;
  });
}

/** Offsets are unrelated, so the smoothing that best foretells a line from the others is the scene. */
function offsetsOf(levels: readonly number[]): Float32Array {
  if (levels.length < 4) return new Float32Array(levels.length);
  // One line far out would drag the course of its neighbours along.
  const rough = levels.map(
    (level, line) => level - median(levels.slice(Math.max(line - 2, 0), line + 3)),
  );
  const large = 6 * robustSigma(differences(levels));
  const tame = levels.map(
    (level, line) => level - (Math.abs(rough[line]) > large ? rough[line] : 0),
  );
  const errors = SMOOTHINGS.map((width) =>
    sum(tame.map((level, line) => (level - courseAt(tame, line, { width, own: 0 })) ** 2)),
  );
  const width = SMOOTHINGS[errors.indexOf(Math.min(...errors))];
  return Float32Array.from(
    levels,
    (level, line) => level - courseAt(tame, line, { width, own: 1 }),
  );
}

/** A straight line fitted around `centre`, with Gaussian weights and `own` for the centre itself. */
function courseAt(
  levels: readonly number[],
  centre: number,
  { width, own }: { width: number; own: number },
): number {
  const reach = Math.ceil(2.5 * width);
  let [total, moment, inertia, level, tilt] = [0, 0, 0, 0, 0];
  const last = Math.min(centre + reach, levels.length - 1);
  for (let line = Math.max(centre - reach, 0); line <= last; line++) {
    const distance = line - centre;
    const weight = distance === 0 ? own : Math.exp(-0.5 * (distance / width) ** 2);
    total += weight;
    moment += weight * distance;
    inertia += weight * distance * distance;
    level += weight * levels[line];
    tilt += weight * distance * levels[line];
  }
  return (inertia * level - moment * tilt) / (inertia * total - moment * moment);
}

function differences(values: readonly number[]): number[] {
  return values.slice(1).map((value, index) => value - values[index]);
}
