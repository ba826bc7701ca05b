import type { MessagePort } from 'node:worker_threads';
import { findMethod } from '../core/methods/registry.ts';
import type { NoiseModel, StripeDirection } from '../core/noise/model.ts';
import { measureStripes as findStripes, type Stripes } from '../core/noise/defects/stripes.ts';
import { cleanTile, tileHalo } from '../core/denoise/pipeline.ts';
import type { Rect } from '../core/image/planes.ts';
import type { Settings } from '../core/denoise/settings.ts';
import type { Layout, Samples } from '../formats/index.ts';
import { Control } from './workers/control.ts';
import { borrowFrame } from './workers/lending.ts';
import type { Lessons } from './library.ts';
import { loadWeights } from './models.ts';
import { REPAIR_TASKS } from './jobs/repair/tasks.ts';
import { bandsOf, copyTile, FloatView, limitsOf } from './tiling/samples.ts';
import { surveyNoise } from '../core/noise/measure/survey.ts';
import { withHalo } from './tiling/tiles.ts';

/** What the tiles of a slab share. The samples are in shared memory. */
export interface SlabData {
  readonly layout: Layout;
  readonly settings: Settings;
  readonly lessons: Lessons;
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
async function clean(task: SlabData & { tile: Rect; cells: Control['cells'] }): Promise<number> {
  const { layout, settings, models, sources, targets, firstOwn, tile } = task;
  const control = new Control(task.cells);
  const method = findMethod(settings.method);
  const weights = await loadWeights(method, task.lessons.modelPath);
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
      examples: task.lessons.examples,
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

/** Measures one band of one channel, whose frames are lent through `port`. */
function measureNoise(task: {
  layout: Layout;
  band: readonly number[];
  frameCount: number;
  sigma?: number;
  port: MessagePort;
}): Promise<NoiseModel> {
  const { layout, band, frameCount, sigma, port } = task;
  const view = new FloatView(layout, band);
  return surveyNoise(
    {
      frameCount,
      limits: limitsOf(layout),
      readFrame: async (index) => view.frame(await borrowFrame(port, index)),
    },
    { sigma },
  );
}

/** Measures each band of one plane. */
function measureStripes(task: {
  layout: Layout;
  samples: Samples;
  direction: StripeDirection;
}): Stripes[] {
  const { layout, samples, direction } = task;
  return bandsOf(layout).map((band) =>
    findStripes(new FloatView(layout, band).frame(samples), direction),
  );
}

/** What a worker can be asked to do. */
export const TASKS = { clean, measureNoise, measureStripes, ...REPAIR_TASKS };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
