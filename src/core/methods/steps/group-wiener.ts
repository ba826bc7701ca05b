import { Group, type Raster, scoped } from '../../kernels/index.ts';
import type { Tile } from '../contract/method.ts';
import { GroupFilter } from './group-filter.ts';
import { filterGroups, type Groups } from './groups.ts';

export interface GroupWiener extends Groups {
  /** The noise that the filter assumes, as a multiple of the true variance. */
  readonly ridge: number;
}

/**
 * Improves an estimate in place. Each noisy patch is rebuilt from its kin, with the weights that
 * would be best if the estimate were the truth: NL-Ridge's second pass (Herbreteau and Kervrann).
 */
export function groupWiener(
  estimate: Raster,
  noisy: Raster,
  tile: Tile,
  settings: GroupWiener,
): void {
  scoped(() => {
    const [patches, pilot] = [new Group(settings), new Group(settings)];
    const filter = new GroupFilter(settings);
    const ridge = settings.ridge * Math.max(patches.rows, patches.columns) * tile.sigma ** 2;
    const [source, guide] = [[noisy], [estimate]];
    filterGroups(guide, tile, settings, (matches) =>
      filter.wiener(
        patches.gather(source, matches).centre(),
        pilot.gather(guide, matches).centre(),
        ridge,
      ),
    );
  });
}
