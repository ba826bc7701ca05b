import type { Planes } from '../../image/planes.ts';
import { clamp, indices, sum } from '../../image/statistics.ts';
import type { Trail } from '../defects/trail.ts';

const SIDE = 16;
/** Distances in pixels. At the last, a trail has died away. */
const LAGS = [1, 2, 8];
const REACH = LAGS[LAGS.length - 1];
const BLOCKS = { fewest: 16, most: 400 };
/** Neighbours that share less of their noise than this are as good as independent. */
const LEAST_CORRELATION = 0.12;
/** A filter any steeper would take the rounding of the samples for their noise. */
const MOST_CORRELATION = 0.85;

/** How one channel's noise trails along the rows, if it does so there and not down the columns. */
export function measureTrail(crops: readonly Planes[]): Trail | undefined {
  const places = placeSquares(crops);
  if (places.length < BLOCKS.fewest) return undefined;
  const [next, afterNext] = correlations(places, 'rows');
  if (!(next > LEAST_CORRELATION)) return undefined;
  // Demosaicing and resampling spread noise both ways, and are another matter.
  const [below] = correlations(places, 'columns');
  if (!(Math.abs(below) < Math.max(0.06, next / 4))) return undefined;
  // Levinson's recursion, to the second order.
  const first = Math.min(next, MOST_CORRELATION);
  const second = clamp((afterNext - first ** 2) / (1 - first ** 2), -0.5, 0.3);
  return [Number((first * (1 - second)).toFixed(3)), Number(second.toFixed(3))];
}

interface Place {
  readonly crop: Planes;
  readonly start: number;
}

function placeSquares(crops: readonly Planes[]): Place[] {
  const area = sum(crops.map(({ width, height }) => width * height));
  const step = Math.max(Math.round(Math.sqrt(area / BLOCKS.most)), SIDE / 2);
  const starts = (length: number): number[] =>
    indices(Math.max(Math.floor((length - SIDE - REACH) / step) + 1, 0)).map((at) => at * step);
  return crops.flatMap((crop) =>
    starts(crop.height).flatMap((y) =>
      starts(crop.width).map((x) => ({ crop, start: y * crop.width + x })),
    ),
  );
}

/**
 * Of the noise, one and two pixels apart. Second differences across the lines leave little of the
 * specimen, and every block counts alike, so that its edges count little.
 */
function correlations(places: readonly Place[], lines: 'rows' | 'columns'): number[] {
  const bends = new Float64Array(SIDE + REACH);
  const blocks = places.map(({ crop: { width, channels }, start }) => {
    const [samples] = channels;
    const [along, across] = lines === 'rows' ? [1, width] : [width, 1];
    const spreads = LAGS.map(() => 0);
    for (let line = 1; line <= SIDE; line++) {
      for (let x = 0, at = start + line * across; x < bends.length; x++, at += along) {
        bends[x] = samples[at - across] - 2 * samples[at] + samples[at + across];
      }
      for (let index = 0; index < LAGS.length; index++) {
        // Each lag's pairs have the same middle, so that a slope of the light favours none.
        const [lag, first] = [LAGS[index], (REACH - LAGS[index]) >> 1];
        for (let x = first; x < first + SIDE; x++)
          spreads[index] += (bends[x + lag] - bends[x]) ** 2;
      }
    }
    return spreads;
  });
  const usable = blocks.filter(([, , far]) => far > 0);
  const [near, middle, far] = LAGS.map((_, at) =>
    sum(usable.map((spreads) => spreads[at] / sum(spreads))),
  );
  return [1 - near / far, 1 - middle / far];
}
