import { type Channels, cloneChannels, mixChannels, Raster, scoped } from '../kernels/index.ts';
import { during, duringStep, type Tile } from '../methods/contract/method.ts';
import { type Grouping, matchGroups } from '../methods/steps/groups.ts';
import { classesOf, codeGroups, codePatches } from './sparse-priors.ts';

/** A linear degradation y = H·x + n to undo, and the paper's parameters for it. */
export interface Problem {
  readonly grouping: Grouping;
  /** Replaces z by the x that minimises ‖y − H·x‖² + μ·‖x − z‖². */
  readonly fit: (estimate: Channels, mu: number) => void;
  /** The paper's μ₂ in the first round and in the last. */
  readonly mu: { readonly first: number; readonly last: number };
  /** Each search for similar patches serves a few rounds. */
  readonly searches: number;
  readonly sigma: number;
  /** The weights of the patch prior and of the group prior, and the exponent of their norm. */
  readonly eta: number;
  readonly tau: number;
  readonly p: number;
}

/** The paper's thresholds are for a single patch, and a pixel lies in about this many of a group's. */
const GROUP_COVER = 240;
/** The paper's μ₁ ÷ μ₂, which it varies from 0.003 to 0.14 to little effect. */
const PATCH_SHARE = 0.1;
const ROUNDS_PER_SEARCH = 3;

/**
 * Simultaneous patch-group sparse coding (Zhang, Tong and Jiao, Micromachines, 2021), in place:
 * ADMM between the data and two priors. The paper holds μ fixed for hundreds of rounds. Here it
 * rises geometrically, so that early rounds smooth boldly and a few dozen are enough.
 */
export function spgSc(estimate: Channels, tile: Tile, problem: Problem): void {
  const { grouping, searches, sigma, eta, tau, p } = problem;
  const growth = (problem.mu.last / problem.mu.first) ** (1 / (searches * ROUNDS_PER_SEARCH - 1));
  const scale = 2 * Math.SQRT2 * sigma ** 2;
  const [patchwise, groupwise] = [new Split(estimate), new Split(estimate)];
  let mu = problem.mu.first;

  for (let search = 0; search < searches; search++) {
    const part = duringStep(tile, search, searches);
    scoped(() => {
      // Each search has another grid, so that no pattern is left.
      const origin = { x: tile.origin.x + 2 * search, y: tile.origin.y + 5 * search };
      const groups = matchGroups(estimate, { ...during(part, 0, 0.1), origin }, grouping);
      const classes = classesOf(estimate[0], part, groups);
      for (let round = 0; round < ROUNDS_PER_SEARCH; round++, mu *= growth) {
        const turn = duringStep(during(part, 0.1, 1), round, ROUNDS_PER_SEARCH);
        patchwise.propose(estimate, (raster) =>
          codePatches(
            raster,
            { classes, patch: grouping.patch },
            { weight: (eta * scale) / (PATCH_SHARE * mu), p },
          ),
        );
        groupwise.propose(estimate, (raster, c) =>
          codeGroups(raster, duringStep(turn, c, estimate.length), groups, {
            weight: (GROUP_COVER * tau * scale) / mu,
            p,
          }),
        );
        mixChannels(estimate, PATCH_SHARE, patchwise.target, 1 - PATCH_SHARE, groupwise.target);
        problem.fit(estimate, mu);
        for (const split of [patchwise, groupwise]) split.settle(estimate, growth);
      }
    });
  }
}

/** One prior's side of ADMM. */
class Split {
  /** The prior's estimate plus the multiplier: where it pulls the next estimate. */
  readonly target: Channels;
  private readonly multiplier: Channels;

  constructor(like: Channels) {
    this.target = cloneChannels(like);
    this.multiplier = like.map((raster) => new Raster(raster));
  }

  propose(estimate: Channels, prior: (raster: Raster, channel: number) => void): void {
    const { target, multiplier } = this;
    mixChannels(target, 1, estimate, -1, multiplier).forEach(prior);
    mixChannels(target, 1, target, 1, multiplier);
  }

  /** The multiplier is kept divided by μ, which is about to grow. */
  settle(estimate: Channels, growth: number): void {
    mixChannels(this.multiplier, 1 / growth, this.target, -1 / growth, estimate);
  }
}
