// KWFM's two stages, a reference and a kernel Wiener filter, at three prices.
import { type Kernel, kernelStage, lowRankStage, pilotStage, wienerStage } from './stages.ts';

export const BRIGHTNESS: Kernel = {
  size: 32,
  spread: 10.5,
  ranges: { brightness: 1.1, colour: 3 },
  shrinkage: 1,
  coverage: 1.5,
  referenceWeight: 0.1,
};
export const COLOUR: Kernel = {
  size: 32,
  spread: 12,
  ranges: { brightness: 30, colour: 2 },
  shrinkage: 1.2,
  coverage: 0.5,
  referenceWeight: 0.15,
};

const FINE_PILOT = pilotStage({
  brightness: { step: 1, threshold: 2.4 },
  colour: { step: 2, threshold: 2.7 },
});
const WIDE_GROUPS = wienerStage(
  { patch: 8, count: 32, window: 32, step: 7, sparse: true, taper: 0.8, noisyShare: 0.3 },
  { brightness: { count: 32, ridge: 1.1 }, colour: { count: 24, ridge: 1.2 } },
);

const QUICK = { spread: 12, shrinkage: 1.2, finestCell: 4, referenceWeight: 0.08 };

const fast = [
  pilotStage({ brightness: { step: 3, threshold: 2.6 }, colour: { step: 4, threshold: 2.8 } }),
  wienerStage(
    { patch: 10, count: 12, window: 16, step: 10, sparse: true, taper: 0.5, noisyShare: 0.3 },
    { brightness: { count: 12, ridge: 1.1 }, colour: { count: 8, ridge: 1.2 } },
  ),
  kernelStage({
    brightness: { ...BRIGHTNESS, ...QUICK, ranges: { brightness: 1.7, colour: 4 }, coverage: 0.6 },
    colour: { ...COLOUR, ...QUICK, ranges: { brightness: 30, colour: 3 }, coverage: 0.3 },
  }),
];

const balanced = [
  FINE_PILOT,
  WIDE_GROUPS,
  kernelStage({
    brightness: { ...BRIGHTNESS, finestCell: 2 },
    colour: { ...COLOUR, finestCell: 2 },
  }),
];

const best = [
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
];

export const FOR_PICTURES = { fast, balanced, best };

/** Coarse noise is mostly removed at the smaller sizes, so at full size less will do. */
export const FOR_FINEST_DETAIL = { fast: [fast[0], fast[2]], balanced, best: balanced };
