import { cloneChannels, mixChannels, scoped } from '../kernels/index.ts';
import { during, duringStep } from '../methods/contract/method.ts';
import { matchGroups } from '../methods/steps/groups.ts';
import { Strollr } from '../methods/transforms/strollr.ts';
import { type Inpaint, keepKnown, nearGaps } from './inpaint.ts';

const GROUPING = { patch: 7, count: 60, window: 32, step: 5, taper: 0.5 };
const SEARCHES = 8;
const ROUNDS_PER_SEARCH = 4;
const SPARSE_SHARE = 0.15;

/**
 * The paper holds λ for 150 rounds, at a value chosen for the share that is missing. Letting it
 * fall settles the strong structure first, whatever the mask, and takes far fewer.
 */
const LAMBDA = { first: 30, last: 1 };
/** Each round but the last goes this far along its step, which about halves the rounds again. */
const OVERSHOOT = 1.9;

/** STROLLR's inpainting: takes the gaps' errors for noise, and resets the known pixels each round. */
export const inpaintByStrollr: Inpaint = (estimate, known, tile) => {
  const observed = cloneChannels(estimate);
  const solver = new Strollr(GROUPING.patch, Math.sqrt(LAMBDA.first * LAMBDA.last), SPARSE_SHARE);
  const grouping = { ...GROUPING, only: nearGaps(known, GROUPING.patch) };
  for (let search = 0; search < SEARCHES; search++) {
    const part = duringStep(tile, search, SEARCHES);
    scoped(() => {
      const groups = matchGroups(estimate, during(part, 0, 0.1), grouping);
      for (let round = 0; round < ROUNDS_PER_SEARCH; round++) {
        const done = (search * ROUNDS_PER_SEARCH + round) / (SEARCHES * ROUNDS_PER_SEARCH - 1);
        const lambda = LAMBDA.first * (LAMBDA.last / LAMBDA.first) ** done;
        const next = cloneChannels(estimate);
        solver.round(
          next,
          duringStep(during(part, 0.1, 1), round, ROUNDS_PER_SEARCH),
          groups,
          () => lambda,
        );
        const reach = done < 1 ? OVERSHOOT : 1;
        keepKnown(mixChannels(estimate, 1 - reach, estimate, reach, next), observed, known);
      }
    });
  }
};
