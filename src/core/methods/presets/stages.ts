import {
  type Channels,
  cloneChannels,
  mixChannels,
  scoped,
  type Shape,
} from '../../kernels/index.ts';
import { during, duringStep, type Tile } from '../contract/method.ts';
import { type DctPilot, dctPilot } from '../steps/dct-pilot.ts';
import { reviveEvents, steadiness } from '../steps/events.ts';
import { groupWiener } from '../steps/group-wiener.ts';
import { type Grouping, matchGroups } from '../steps/groups.ts';
import { type KernelWiener, kernelWiener } from '../steps/kernel-wiener.ts';
import { shrinkGroups } from '../steps/low-rank.ts';

/** Improves an estimate in place. */
export type Stage = (estimate: Channels, noisy: Channels, tile: Tile) => void;

/** A setting for the first channel, and one for the rest, which hold less detail. */
export interface ByChannel<T> {
  readonly brightness: T;
  readonly colour: T;
}

function forChannel<T>({ brightness, colour }: ByChannel<T>, channel: number): T {
  return channel === 0 ? brightness : colour;
}

/** Runs the stages in turn. Each frees its memory, and has an equal share of the progress. */
export function runStages(stages: readonly Stage[], noisy: Channels, tile: Tile): Channels {
  const estimate = noisy.map((raster) => raster.clone());
  stages.forEach((stage, index) =>
    scoped(() => stage(estimate, noisy, duringStep(tile, index, stages.length))),
  );
  return estimate;
}

export function pilotStage(settings: ByChannel<DctPilot>): Stage {
  return (estimate, noisy, tile) =>
    estimate.forEach((raster, c) => raster.copy(dctPilot(noisy[c], tile, forChannel(settings, c))));
}

export interface GuidedGrouping extends Grouping {
  /** The guide's share of the noisy picture, which holds the faint detail that a pilot has lost. */
  readonly noisyShare: number;
}

/** Finds groups in the brightness, and passes each channel through their Wiener filters. */
export function wienerStage(
  { noisyShare, ...grouping }: GuidedGrouping,
  filters: ByChannel<{ count: number; ridge: number }>,
): Stage {
  return (estimate, noisy, tile) => {
    const guide = estimate[0].clone().mix(1 - noisyShare, estimate[0], noisyShare, noisy[0]);
    const groups = matchGroups([guide], during(tile, 0, 0.3), fitted(grouping, guide));
    estimate.forEach((raster, c) => {
      const part = duringStep(during(tile, 0.3, 1), c, noisy.length);
      groupWiener(raster, noisy[c], part, { ...groups, ...forChannel(filters, c) });
    });
  };
}

/** The same grouping, with patches no larger than the picture. */
function fitted(grouping: Grouping, { width, height }: Shape): Grouping {
  const patch = Math.min(grouping.patch, width, height);
  return { ...grouping, patch, step: Math.min(grouping.step, patch) };
}

/** Rounds of OLRA on one set of groups. Each first puts back a share of what has been removed. */
export function lowRankStage(
  grouping: Grouping,
  rounds: readonly { feedback: number; noiseScale: number }[],
): Stage {
  return (estimate, noisy, tile) => {
    const feedBack = (share: number): Channels =>
      mixChannels(estimate, 1 - share, estimate, share, noisy);
    const groups = matchGroups(
      feedBack(rounds[0].feedback).slice(0, 1),
      during(tile, 0, 0.1),
      grouping,
    );
    rounds.forEach(({ feedback, noiseScale }, round) => {
      if (round > 0) feedBack(feedback);
      const part = duringStep(during(tile, 0.1, 1), round, rounds.length);
      estimate.forEach((raster, c) =>
        shrinkGroups(raster, noisy[c], duringStep(part, c, noisy.length), {
          ...groups,
          noiseScale,
        }),
      );
    });
  };
}

export type Kernel = Omit<KernelWiener, 'guides'> & { readonly ranges: ByChannel<number> };

/** The kernel Wiener filter. Every channel shapes the kernels, so that colour edges hold too. */
export function kernelStage({ brightness, colour }: ByChannel<Kernel>): Stage {
  return (estimate, noisy, tile) => {
    const filter = (first: number, end: number, kernel: Kernel): Channels => {
      const guides = estimate.map((raster, c) => ({ raster, range: forChannel(kernel.ranges, c) }));
      const part = during(tile, first / noisy.length, end / noisy.length);
      return kernelWiener(noisy.slice(first, end), estimate.slice(first, end), part, {
        ...kernel,
        guides,
      });
    };
    const results = [
      ...filter(0, 1, brightness),
      ...(noisy.length > 1 ? filter(1, noisy.length, colour) : []),
    ];
    estimate.forEach((raster, c) => raster.copy(results[c]));
  };
}

/** The mean of an estimate and what `stage` makes of it. Their errors differ, so it beats both. */
export function halfOf(stage: Stage): Stage {
  return (estimate, noisy, tile) => {
    const other = cloneChannels(estimate);
    stage(other, noisy, tile);
    mixChannels(estimate, 0.5, estimate, 0.5, other);
  };
}

/** Frames beyond these are not searched, so they add nothing to a steady pixel's trust. */
const MOST_NEIGHBOURS = 8;

/**
 * Ends a stack's stages. The kernel Wiener filter sees one frame only, so it is given the pixels
 * that change, and the steady ones keep what their frames agreed on.
 */
export function changesStage({ brightness, colour }: ByChannel<Kernel>): Stage {
  return (estimate, noisy, tile) => {
    const { sigma } = tile;
    const events = { contrast: 1.5 * sigma, loss: 0.8 * sigma, feedback: 0.8 };
    estimate.forEach((raster, c) => reviveEvents(raster, noisy[c], events));
    const neighbours = Math.min(estimate[0].depth - 1, MOST_NEIGHBOURS);
    const settled = steadiness(estimate[0], 1.5 * sigma).scale(
      (neighbours * brightness.coverage) / 3,
    );
    const filter = kernelStage({
      brightness: { ...brightness, settled },
      colour: { ...colour, settled },
    });
    filter(estimate, noisy, tile);
  };
}
