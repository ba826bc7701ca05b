import { indices } from '../../../core/image/statistics.ts';
import type { Source } from '../../sources/source.ts';

/** As long as PCO's stamp of a frame's number, date and time. */
const STAMP_PIXELS = 14;
const FRAMES = { fewest: 5, most: 6 };
/** From one number to the next, in binary and past a 9 in binary-coded decimal. */
const STEPS = [1, 7];

/**
 * How many of each frame's first pixels hold the camera's stamp, and no light. One of them counts
 * the frames, beside others that stand still.
 */
export async function stampLength(source: Source): Promise<number> {
  const { width, samplesPerPixel, sampleType, planeCount } = source.layout;
  const canHold = samplesPerPixel === 1 && sampleType.kind !== 'float' && width > STAMP_PIXELS;
  if (!canHold || planeCount < FRAMES.fewest) return 0;
  let [counters, constants] = [indices(STAMP_PIXELS), indices(STAMP_PIXELS)];
  let last = await source.readInPassing(0);
  for (let plane = 1; plane < Math.min(planeCount, FRAMES.most); plane++) {
    const [before, now] = [last, await source.readInPassing(plane)];
    counters = counters.filter((x) => STEPS.includes(now[x] - before[x]));
    constants = constants.filter((x) => now[x] === before[x]);
    if (counters.length === 0 || constants.length < 2) return 0;
    last = now;
  }
  return STAMP_PIXELS;
}

export function stampWarnings(length: number): string[] {
  if (length === 0) return [];
  return [
    `The first ${length} pixels of each frame hold a frame counter, and were left as they are.`,
  ];
}
