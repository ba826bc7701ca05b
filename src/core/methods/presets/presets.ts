// KWFM's two stages, a reference and a kernel Wiener filter, at three prices.
import type { Method } from '../method.ts';
import type { Grouping } from '../steps/groups.ts';
import {
  eventStage,
  type Kernel,
  kernelStage,
  lowRankStage,
  pilotStage,
  runStages,
  type Stage,
  wienerStage,
} from './stages.ts';

interface Preset extends Pick<Method, 'id' | 'title' | 'summary' | 'halo'> {
  readonly picture: readonly Stage[];
  readonly stack: readonly Stage[];
}

function preset({ picture, stack, ...about }: Preset): Method {
  return {
    ...about,
    kind: 'preset',
    options: {},
    acrossPlanes: true,
    frameHalo: 2,
    denoise: (noisy, tile) => runStages(noisy[0].depth > 1 ? stack : picture, noisy, tile),
  };
}

const BRIGHTNESS: Kernel = {
  size: 32,
  spread: 10.5,
  ranges: { brightness: 1.1, colour: 3 },
  shrinkage: 1,
  coverage: 1.5,
  referenceWeight: 0.1,
};
const COLOUR: Kernel = {
  size: 32,
  spread: 12,
  ranges: { brightness: 30, colour: 2 },
  shrinkage: 1.2,
  coverage: 0.5,
  referenceWeight: 0.15,
};

const QUICK_PILOT = pilotStage({
  brightness: { step: 2, threshold: 2.6 },
  colour: { step: 3, threshold: 2.8 },
});
const FINE_PILOT = pilotStage({
  brightness: { step: 1, threshold: 2.4 },
  colour: { step: 2, threshold: 2.7 },
});

const WIDE_GROUPS = wienerStage(
  { patch: 8, count: 32, window: 32, step: 7, sparse: true, taper: 0.8 },
  { brightness: { count: 32, ridge: 1.1 }, colour: { count: 24, ridge: 1.2 } },
);

const STACK_PILOT = pilotStage({
  brightness: { step: 2, threshold: 3 },
  colour: { step: 3, threshold: 3 },
});

/** Groups that are found mostly in the neighbouring frames. */
function acrossStage(
  { frames, ...grouping }: Omit<Grouping, 'window'> & { frames: number },
  ridge: number,
): Stage {
  const filter = { count: grouping.count, ridge };
  return wienerStage(
    { window: 8, across: { frames, window: 8 }, sparse: true, taper: 0.5, ...grouping },
    { brightness: filter, colour: filter },
  );
}

/** Large patches first: noise cannot mislead their matches, so they find the true motion. */
const ALONG_MOTION = [
  acrossStage({ patch: 24, step: 18, count: 16, frames: 4 }, 1.4),
  acrossStage({ patch: 9, step: 7, count: 32, frames: 4 }, 1.3),
];
const EVENTS = eventStage({ ...BRIGHTNESS, coverage: 1, referenceWeight: 0.02 });

export const fast = preset({
  id: 'fast',
  title: 'Fast',
  summary: 'For large batches: most of the gain, in a third of the time.',
  halo: 8,
  picture: [
    QUICK_PILOT,
    wienerStage(
      { patch: 9, count: 16, window: 16, step: 9, sparse: true, taper: 0.5 },
      { brightness: { count: 16, ridge: 1.1 }, colour: { count: 8, ridge: 1.2 } },
    ),
    kernelStage({
      brightness: {
        ...BRIGHTNESS,
        spread: 12,
        ranges: { brightness: 1.7, colour: 4 },
        shrinkage: 1.2,
        coverage: 0.5,
        referenceWeight: 0.03,
      },
      colour: {
        ...COLOUR,
        ranges: { brightness: 30, colour: 3 },
        coverage: 0.3,
        referenceWeight: 0.05,
      },
    }),
  ],
  stack: [
    STACK_PILOT,
    acrossStage({ patch: 24, step: 22, count: 12, frames: 3 }, 1.4),
    acrossStage({ patch: 10, step: 10, count: 16, frames: 3 }, 1.3),
    EVENTS,
  ],
});

export const balanced = preset({
  id: 'balanced',
  title: 'Balanced',
  summary: 'The default: clean enough for almost everything, and quick.',
  halo: 16,
  picture: [FINE_PILOT, WIDE_GROUPS, kernelStage({ brightness: BRIGHTNESS, colour: COLOUR })],
  stack: [STACK_PILOT, ...ALONG_MOTION, EVENTS],
});

export const best = preset({
  id: 'best',
  title: 'Best',
  summary: 'For the few pictures that matter most: a little cleaner, and much slower.',
  halo: 24,
  picture: [
    FINE_PILOT,
    WIDE_GROUPS,
    lowRankStage({ patch: 6, count: 60, window: 48, step: 5, taper: 0.5 }, [
      { feedback: 0.35, noiseScale: 0.6 },
      { feedback: 0.1, noiseScale: 0.5 },
    ]),
    lowRankStage({ patch: 6, count: 48, window: 48, step: 4, taper: 0.5 }, [
      { feedback: 0.1, noiseScale: 0.5 },
    ]),
    kernelStage({
      brightness: {
        ...BRIGHTNESS,
        ranges: { brightness: 0.7, colour: 2 },
        shrinkage: 1.2,
        coverage: 6,
        referenceWeight: 0.5,
      },
      colour: { ...COLOUR, coverage: 2, referenceWeight: 0.5 },
    }),
  ],
  stack: [
    STACK_PILOT,
    ...ALONG_MOTION,
    lowRankStage(
      { patch: 8, count: 40, window: 16, step: 6, taper: 0.5, across: { frames: 4, window: 8 } },
      [
        { feedback: 0.17, noiseScale: 0.55 },
        { feedback: 0.1, noiseScale: 0.45 },
      ],
    ),
    EVENTS,
  ],
});
