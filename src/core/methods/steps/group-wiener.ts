import { type Channels, cloneChannels, Group, type Matches, scoped } from '../../kernels/index.ts';
import type { Tile } from '../method.ts';
import { GroupFilter } from './group-filter.ts';
import { filterGroups } from './groups.ts';

export interface GroupWiener {
  readonly groups: readonly Matches[];
  readonly patch: number;
  /** How many of each group's matches to use. */
  readonly count: number;
  /** The noise that the filter assumes, as a multiple of the true variance. */
  readonly ridge: number;
  readonly taper: number;
}

/**
 * Rebuilds each noisy patch from its kin, with the weights that would be best if the pilot were the
 * truth: the second pass of NL-Ridge (Herbreteau and Kervrann, 2022). The channels share weights.
 */
export function groupWiener(
  noisy: Channels,
  pilot: Channels,
  tile: Tile,
  settings: GroupWiener,
): Channels {
  const estimate = cloneChannels(pilot);
  scoped(() => {
    const shape = { ...settings, channels: noisy.length };
    const [patches, guide] = [new Group(shape), new Group(shape)];
    const filter = new GroupFilter(shape);
    const ridge = settings.ridge * Math.max(patches.rows, patches.columns) * tile.sigma ** 2;
    filterGroups(estimate, tile, {
      ...settings,
      filter: (matches) =>
        filter.wiener(
          patches.gather(noisy, matches).centre(),
          guide.gather(pilot, matches).centre(),
          ridge,
        ),
    });
  });
  return estimate;
}
