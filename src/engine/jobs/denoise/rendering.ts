import { KindredError } from '../../../core/errors.ts';
import { findMethod, resolveOptions } from '../../../core/methods/registry.ts';
import { checkSources } from '../../../core/methods/learned/sources.ts';
import { noiseWarnings } from '../../../core/noise/describe.ts';
import type { NoiseModel } from '../../../core/noise/model.ts';
import type { Stripes } from '../../../core/noise/defects/stripes.ts';
import type { Recipe, Settings } from '../../../core/denoise/settings.ts';
import type { Layout, Samples } from '../../../formats/index.ts';
import type { OpenDocument } from '../../document.ts';
import type { Lessons } from '../../library.ts';
import { URGENT } from '../../workers/pool.ts';
import { bandsOf, limitsOf } from '../../tiling/samples.ts';
import { Slab, type SlabSetting } from '../../tiling/slab.ts';
import { SlabbedRendering } from '../../tiling/rendering.ts';
import {
  channelAxis,
  helpingAxis,
  NO_AXIS,
  positionOn,
  Slabs,
  type SlabPlan,
} from '../../tiling/slab-grid.ts';
import { tileGrid, tileSideFor } from '../../tiling/tiles.ts';

export class TiledRendering extends SlabbedRendering {
  readonly settings: Settings;
  private lessons?: Promise<Lessons>;

  constructor(
    document: OpenDocument,
    private readonly recipe: Recipe,
    tileSide?: number,
  ) {
    const { layout } = document;
    const { settings } = recipe;
    const method = findMethod(settings.method);
    const isHelped = method.acrossPlanes && settings.strength > 0;
    const axis = isHelped ? helpingAxis(layout, settings.across) : NO_AXIS;
    const slabs = new Slabs(layout, axis, method.frameHalo);
    super(document, tileGrid(layout, tileSide ?? tileSideFor(slabs.depth)), slabs);
    this.settings = { ...settings, options: resolveOptions(method, settings.options) };
    checkSources(method, settings);
    this.checkRecipeNoise();
  }

  async noise(): Promise<readonly NoiseModel[]> {
    const { sigma, method } = this.settings;
    if (this.recipe.noise && sigma === undefined) return this.recipe.noise;
    if (sigma !== undefined || findMethod(method).noise !== 'impulses') {
      return this.document.measureNoise(sigma);
    }
    // Impulses defeat measuring, so such a method is given a ceiling and finds σ between them.
    return (await this.document.measureNoise(0)).map((model) =>
      model.kind === 'white'
        ? { ...model, sigma: (model.range.high - model.range.low) / 2 }
        : model,
    );
  }

  async warnings(): Promise<string[]> {
    if (this.settings.strength === 0) return [];
    const models = await this.noise();
    const ofNoise = models.flatMap((model, channel) =>
      noiseWarnings(model, this.settings).map((warning) =>
        models.length > 1 ? `Channel ${channel + 1}: ${warning}` : warning,
      ),
    );
    return [...ofNoise, ...acrossWarnings(this)];
  }

  protected async prepare({ own, read }: SlabPlan): Promise<Slab> {
    const { document, settings, tiles } = this;
    const { layout, path, pool } = document;
    const [models, sources, lessons] = await Promise.all([
      settings.strength > 0 ? this.modelsOf(own[0]) : [],
      Promise.all(read.map((plane) => document.readInPassing(plane))),
      settings.strength > 0 ? this.learn() : {},
    ]);
    const firstOwn = read.indexOf(own[0]);
    const originals = sources.slice(firstOwn, firstOwn + own.length);
    const changes = models.some((model) => model.kind !== 'unknown');
    const stripes = changes ? await this.measureStripes(sources) : undefined;
    const targets = changes ? originals.map((original) => this.targetFor(original)) : originals;
    const data = { layout, settings, lessons, models, sources, stripes, targets, firstOwn };
    const work: SlabSetting['work'] = (seat, part) => seat.run('clean', { ...data, ...part }, path);
    return new Slab({ pool, tiles, work }, data);
  }

  private learn(): Promise<Lessons> {
    this.lessons ??= this.document.library.lessonsFor(this.settings, this.document.layout);
    // The user may mend the folder, and try again.
    this.lessons.catch(() => (this.lessons = undefined));
    return this.lessons;
  }

  /** One for each band of the plane. */
  private async modelsOf(plane: number): Promise<readonly NoiseModel[]> {
    const { layout } = this.document;
    const bands = bandsOf(layout).length;
    const first = positionOn(channelAxis(layout), plane) * bands;
    return (await this.noise()).slice(first, first + bands);
  }

  private async measureStripes(planes: readonly Samples[]): Promise<Stripes[][] | undefined> {
    const { layout, path, pool } = this.document;
    const direction = this.settings.stripes;
    if (direction === 'none') return undefined;
    return Promise.all(
      planes.map(async (samples) => {
        const seat = await pool.reserve({ rank: URGENT });
        return seat.run('measureStripes', { layout, samples, direction }, path);
      }),
    );
  }

  private checkRecipeNoise(): void {
    const { layout, path } = this.document;
    const { noise, settings } = this.recipe;
    const misfit = noise && settings.sigma === undefined && misfitOf(noise, layout);
    if (!misfit) return;
    throw new KindredError(
      `${path}: the recipe's noise was measured on a picture with ${misfit}. ` +
        'Use a recipe from a picture like this one, or one without noise.',
    );
  }
}

function misfitOf(noise: readonly NoiseModel[], layout: Layout): string | undefined {
  if (noise.length !== channelAxis(layout).size * bandsOf(layout).length) return 'other channels';
  const { low = -Infinity, high = Infinity } = limitsOf(layout) ?? {};
  // A measured range can overhang the samples a little.
  const isTooWide = (model: NoiseModel): boolean =>
    model.kind !== 'unknown' && model.range.high - model.range.low > 2 * (high - low);
  return noise.some(isTooWide) ? 'more bits' : undefined;
}

/** An axis that was asked for by name should not be dropped in silence. */
function acrossWarnings({ settings, document: { layout } }: TiledRendering): string[] {
  const { across } = settings;
  if (across === 'auto' || across === 'none' || layout.planeCount === 1) return [];
  const { acrossPlanes, title } = findMethod(settings.method);
  if (!acrossPlanes) return [`${title} cleans each plane alone.`];
  if (helpingAxis(layout, across) !== NO_AXIS) return [];
  return [`The stack has no ${across} axis, so each plane was cleaned alone.`];
}
