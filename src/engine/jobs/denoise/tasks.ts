import { findMethod } from '../../../core/methods/registry.ts';
import type { NoiseModel, StripeDirection } from '../../../core/noise/model.ts';
import {
  measureStripes as findStripes,
  type Stripes,
} from '../../../core/noise/defects/stripes.ts';
import { cleanTile, tileHalo } from '../../../core/denoise/pipeline.ts';
import type { Examples } from '../../../core/methods/contract/learning.ts';
import type { Settings } from '../../../core/denoise/settings.ts';
import type { Layout, Samples } from '../../../formats/index.ts';
import type { TilePart } from '../../tiling/plan.ts';
import { Control } from '../../workers/control.ts';
import { loadWeights } from '../../sources/weights.ts';
import { bandsOf, copyTile, FloatView } from '../../tiling/samples.ts';
import { withHalo } from '../../tiling/tiles.ts';

/** What a method learns from besides the image. */
export interface Learning {
  /** In place of the shipped file. */
  readonly weightsPath?: string;
  readonly examples?: Examples;
}

/** What the tiles of a slab share. The samples are in shared memory. */
export interface SlabData {
  readonly layout: Layout;
  readonly settings: Settings;
  readonly learning: Learning;
  /** One for each band. */
  readonly models: readonly NoiseModel[];
  readonly sources: readonly Samples[];
  /** For each source, one for each band. */
  readonly stripes?: readonly (readonly Stripes[])[];
  /** Where the results go: the first belongs to the source at `firstOwn`. */
  readonly targets: readonly Samples[];
  readonly firstOwn: number;
}

/** Cleans one tile of a slab, and returns the seconds that it took. */
export async function clean(task: SlabData & TilePart): Promise<number> {
  const { layout, settings, models, sources, targets, firstOwn, tile } = task;
  const control = new Control(task.cells);
  const method = findMethod(settings.method);
  const weights = await loadWeights(method, task.learning.weightsPath);
  const started = performance.now();
  targets.forEach((target, own) => copyTile(layout, tile, sources[firstOwn + own], target));
  bandsOf(layout).forEach((band, index) => {
    const model = models[index];
    if (model.kind === 'unknown') return;
    const view = new FloatView(layout, band);
    const box = withHalo(tile, tileHalo(method, model), layout);
    const result = cleanTile(view.read(sources, box), {
      ...settings,
      model,
      method,
      weights,
      examples: task.learning.examples,
      origin: box,
      wanted: { ...tile, x: tile.x - box.x, y: tile.y - box.y, z: firstOwn, depth: targets.length },
      isRounded: layout.sampleType.kind !== 'float',
      stripes: task.stripes?.map((bands) => bands[index]),
      checkpoint: (fraction) => control.checkpoint((index + fraction) / models.length),
    });
    targets.forEach((target, own) => {
      view.write(result, { box, tile, frame: firstOwn + own }, target);
    });
  });
  return (performance.now() - started) / 1000;
}

/** Measures each band of one plane. */
export function measureStripes(task: {
  layout: Layout;
  samples: Samples;
  direction: StripeDirection;
}): Stripes[] {
  const { layout, samples, direction } = task;
  return bandsOf(layout).map((band) =>
    findStripes(new FloatView(layout, band).frame(samples), direction),
  );
}
