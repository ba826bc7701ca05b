// Large patches come first: noise cannot mislead their matches, so they find the true motion.
import { BRIGHTNESS, COLOUR } from './for-pictures.ts';
import {
  changesStage,
  type GuidedGrouping,
  halfOf,
  lowRankStage,
  pilotStage,
  type Stage,
  wienerStage,
} from './stages.ts';

const SEARCH = { across: { frames: 4, window: 8 }, taper: 0.5 };

function acrossStage(grouping: GuidedGrouping, ridge: number): Stage {
  const filter = { count: grouping.count, ridge };
  return wienerStage(
    { ...SEARCH, sparse: true, ...grouping },
    { brightness: filter, colour: filter },
  );
}

function pilot(step: number): Stage {
  return pilotStage({ brightness: { step, threshold: 3 }, colour: { step: 3, threshold: 3 } });
}

function changes(coverage: number): Stage {
  const referenceWeight = coverage / 4;
  return changesStage({
    brightness: { ...BRIGHTNESS, coverage, referenceWeight },
    colour: { ...COLOUR, coverage: coverage / 3, referenceWeight },
  });
}

const LARGE_TO_SMALL = [
  pilot(2),
  acrossStage({ patch: 32, step: 26, count: 12, window: 8, noisyShare: 0.6 }, 1.4),
  acrossStage({ patch: 14, step: 11, count: 24, window: 16, noisyShare: 0.15 }, 1.1),
  acrossStage({ patch: 8, step: 7, count: 64, window: 16, noisyShare: 0.15 }, 0.9),
];

const fast = [
  pilot(3),
  acrossStage({ patch: 32, step: 30, count: 12, window: 8, noisyShare: 0.6 }, 1.4),
  acrossStage({ patch: 10, step: 10, count: 32, window: 8, noisyShare: 0.15 }, 1.1),
  changes(0.5),
];

const balanced = [...LARGE_TO_SMALL, changes(1.2)];

const best = [
  ...LARGE_TO_SMALL,
  halfOf(
    lowRankStage({ ...SEARCH, patch: 8, count: 40, window: 24, step: 7 }, [
      { feedback: 0.17, noiseScale: 0.55 },
      { feedback: 0.1, noiseScale: 0.45 },
    ]),
  ),
  changes(4),
];

export const FOR_STACKS = { fast, balanced, best };
