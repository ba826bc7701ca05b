import { cloneChannels } from '../kernels/index.ts';
import { type Inpaint, keepKnown, nearGaps } from './inpaint.ts';
import { spgSc } from './spg-sc.ts';

const GROUPING = { patch: 8, count: 80, window: 32, step: 6 };

/** The pixels that were seen are taken as exact. The paper's σ then only scales the priors. */
export const inpaintBySpgSc: Inpaint = (estimate, known, tile) => {
  const observed = cloneChannels(estimate);
  spgSc(estimate, tile, {
    fit: (channels) => keepKnown(channels, observed, known),
    grouping: { ...GROUPING, only: nearGaps(known, GROUPING.patch) },
    mu: { first: 0.001, last: 1 },
    searches: 10,
    sigma: Math.SQRT2,
    eta: 0.7,
    tau: 0.9,
    p: 1,
  });
};
