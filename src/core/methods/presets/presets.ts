import type { Method } from '../contract/method.ts';
import { FOR_FINEST_DETAIL, FOR_PICTURES } from './for-pictures.ts';
import { FOR_STACKS } from './for-stacks.ts';
import { runStages } from './stages.ts';

function preset(
  id: keyof typeof FOR_PICTURES,
  about: Pick<Method, 'title' | 'summary' | 'cost' | 'halo' | 'shifts'>,
): Method {
  return {
    id,
    ...about,
    kind: 'preset',
    options: {},
    acrossPlanes: true,
    frameHalo: 2,
    denoise(noisy, tile) {
      const forPictures = tile.isFinestOfMany ? FOR_FINEST_DETAIL : FOR_PICTURES;
      return runStages((noisy[0].depth > 1 ? FOR_STACKS : forPictures)[id], noisy, tile);
    },
  };
}

export const fast = preset('fast', {
  title: 'Fast',
  summary: 'For large batches: most of the gain, in a third of the time.',
  cost: 0.5,
  halo: 8,
});

export const balanced = preset('balanced', {
  title: 'Balanced',
  summary: 'Clean enough for almost everything, and quick.',
  cost: 1.3,
  halo: 16,
});

export const best = preset('best', {
  title: 'Best',
  summary: 'For the few pictures that matter most: a little cleaner, and much slower.',
  cost: 19,
  halo: 24,
  shifts: 2,
});

/** It is `balanced`, unless a job finds a camera's photograph and takes `photo` in its place. */
export const auto: Method = {
  ...balanced,
  id: 'auto',
  title: 'Automatic',
  summary: "The default: Photo for a camera's photograph, and Balanced for all else.",
};
