import { prefixed, type Remark } from '../../../core/advice.ts';
import type { Recipe, Settings } from '../../../core/denoise/settings.ts';
import type { Rect } from '../../../core/image/planes.ts';
import type { Method } from '../../../core/methods/contract/method.ts';
import { checkSources } from '../../../core/methods/learned/sources.ts';
import { findMethod, resolveOptions } from '../../../core/methods/registry.ts';
import type { Stripes } from '../../../core/noise/defects/stripes.ts';
import { noiseWarnings } from '../../../core/noise/describe.ts';
import type { NoiseModel } from '../../../core/noise/model.ts';
import type { Layout, Samples } from '../../../formats/index.ts';
import { loadExamples } from '../../sources/examples.ts';
import type { Source } from '../../sources/source.ts';
import type { Findings, Plan, SlabWork } from '../../tiling/plan.ts';
import { bandsOf } from '../../tiling/samples.ts';
import { channelAxis, helpingAxis, NO_AXIS, positionOn } from '../../tiling/slab-grid.ts';
import { type Slab, SlabGrid } from '../../tiling/slab-grid.ts';
import { tileGrid, tileSideFor } from '../../tiling/tiles.ts';
import { tasksIn } from '../../workers/task.ts';
import type { Preparation } from '../job.ts';
import { checkRecipeNoise, noiseFor } from './noise.ts';
import type * as Tasks from './tasks.ts';

const tasks = tasksIn<typeof Tasks>('jobs/denoise');

/** The method is settled here, for each image, and the report names the one that was taken. */
export async function planDenoising(preparation: Preparation<Settings>): Promise<Plan> {
  const { source, recipe, tileSide } = preparation;
  checkRecipeNoise(source, recipe);
  const method = findMethod(recipe.settings.method);
  checkSources(method, recipe.settings);
  const options = resolveOptions(method, recipe.settings.options);
  const settings = { ...recipe.settings, method: method.id, options };
  const learning = settings.strength > 0 ? await readLearning(source, settings) : {};
  return new DenoisingPlan(source, { ...recipe, settings }, { learning, tileSide });
}

async function readLearning(
  source: Source,
  { model, examples }: Settings,
): Promise<Tasks.Learning> {
  const { width, height, orientation } = source.layout;
  const { admit } = source;
  const pictures = examples ? await loadExamples(examples, { orientation, admit }) : undefined;
  return {
    weightsPath: model && (await admit(model)),
    examples: pictures && { pictures, whole: { width, height } },
  };
}

class DenoisingPlan implements Plan {
  readonly layout: Layout;
  readonly tiles: readonly Rect[];
  readonly slabs: SlabGrid;
  private readonly method: Method;
  private readonly learning: Tasks.Learning;

  constructor(
    private readonly source: Source,
    private readonly recipe: Recipe,
    { learning, tileSide }: { learning: Tasks.Learning; tileSide?: number },
  ) {
    const { layout } = source;
    const { method, strength, across } = recipe.settings;
    this.method = findMethod(method);
    this.learning = learning;
    const axis = this.method.acrossPlanes && strength > 0 ? helpingAxis(layout, across) : NO_AXIS;
    this.layout = layout;
    this.slabs = new SlabGrid(layout, axis, this.method.frameHalo);
    this.tiles = tileGrid(layout, tileSide ?? tileSideFor(this.slabs.depth));
  }

  noise(): Promise<readonly NoiseModel[]> {
    return noiseFor(this.source, this.recipe);
  }

  async findings(): Promise<Findings> {
    const { settings } = this.recipe;
    if (settings.strength === 0) return { settings, usedWeights: false, warnings: [] };
    const noise = await this.noise();
    const ofNoise = noise.flatMap((model, channel) =>
      noiseWarnings(model, settings).map((warning) =>
        noise.length > 1 ? prefixed(`Channel ${channel + 1}: `, warning) : warning,
      ),
    );
    const usedWeights = this.method.weights !== undefined;
    return { settings, noise, usedWeights, warnings: [...ofNoise, ...this.acrossWarnings()] };
  }

  async prepare({ own, read }: Slab, newPlane: () => Samples): Promise<SlabWork> {
    const { source, learning } = this;
    const { layout, path } = source;
    const { settings } = this.recipe;
    const [models, sources] = await Promise.all([
      settings.strength > 0 ? this.modelsOf(own[0]) : [],
      Promise.all(read.map((plane) => source.readInPassing(plane))),
    ]);
    const firstOwn = read.indexOf(own[0]);
    if (models.every((model) => model.kind === 'unknown')) {
      return { targets: sources.slice(firstOwn, firstOwn + own.length) };
    }
    const stripes = await this.measureStripes(sources);
    const targets = own.map(newPlane);
    const data = { layout, settings, learning, models, sources, stripes, targets, firstOwn };
    return {
      targets,
      runTile: (lease, part) => lease.run(tasks.clean, { ...data, ...part }, path),
    };
  }

  /** One for each band of the plane. */
  private async modelsOf(plane: number): Promise<readonly NoiseModel[]> {
    const { layout } = this.source;
    const bands = bandsOf(layout).length;
    const first = positionOn(channelAxis(layout), plane) * bands;
    return (await this.noise()).slice(first, first + bands);
  }

  private async measureStripes(planes: readonly Samples[]): Promise<Stripes[][] | undefined> {
    const { layout, path, pool } = this.source;
    const direction = this.recipe.settings.stripes;
    if (direction === 'none') return undefined;
    return Promise.all(
      planes.map((samples) =>
        pool.runNow(tasks.measureStripes, { layout, samples, direction }, path),
      ),
    );
  }

  /** An axis that was asked for by name should not be dropped in silence. */
  private acrossWarnings(): Remark[] {
    const { layout } = this.source;
    const { across } = this.recipe.settings;
    if (across === 'auto' || across === 'none' || layout.planeCount === 1) return [];
    if (!this.method.acrossPlanes) return [`${this.method.title} cleans each plane alone.`];
    if (helpingAxis(layout, across) !== NO_AXIS) return [];
    return [`The stack has no ${across} axis, so each plane was cleaned alone.`];
  }
}
