import { KindredError } from '../core/errors.ts';
import { findMethod, resolveOptions } from '../core/methods/registry.ts';
import type { NoiseModel } from '../core/noise/model.ts';
import type { Stripes } from '../core/noise/stripes.ts';
import type { Rect } from '../core/planes.ts';
import type { Recipe, Settings } from '../core/settings.ts';
import { createSamples, type Samples } from '../formats/index.ts';
import type { CleanPlane, Rendering, Saved, SaveOptions } from './api.ts';
import type { OpenDocument } from './document.ts';
import { Kept } from './kept.ts';
import { URGENT } from './pool.ts';
import { bandsOf, bytesInPlane } from './samples.ts';
import { save } from './saving.ts';
import { Slab } from './slab.ts';
import { channelAxis, helpingAxis, NO_AXIS, positionOn, Slabs, type SlabPlan } from './stack.ts';
import { tileGrid } from './tiles.ts';
import type { Turn } from './waiting.ts';

const KEPT_BYTES = 256 * 2 ** 20;

export class TiledRendering implements Rendering {
  readonly tiles: readonly Rect[];
  readonly settings: Settings;
  readonly slabs: Slabs;
  /** By their first planes. */
  private readonly kept: Kept<number, Slab>;

  constructor(
    readonly document: OpenDocument,
    private readonly recipe: Recipe,
    tileSide?: number,
  ) {
    const { layout } = document;
    const { settings } = recipe;
    const method = findMethod(settings.method);
    this.settings = { ...settings, options: resolveOptions(method, settings.options) };
    this.checkRecipeNoise();
    this.tiles = tileGrid(layout, tileSide);
    const isHelped = method.acrossPlanes && settings.strength > 0;
    const axis = isHelped ? helpingAxis(layout, settings.across) : NO_AXIS;
    this.slabs = new Slabs(layout.planeCount, axis, method.frameHalo);

    const { own, read } = this.slabs.around(0);
    const slabBytes = (own.length + read.length) * bytesInPlane(layout);
    // A composite shows every channel at once.
    this.kept = new Kept(Math.max(KEPT_BYTES / slabBytes, channelAxis(layout).size));
  }

  noise(): Promise<readonly NoiseModel[]> {
    const { sigma } = this.settings;
    if (this.recipe.noise && sigma === undefined) return Promise.resolve(this.recipe.noise);
    return this.document.measureNoise(sigma);
  }

  async plane(index: number): Promise<CleanPlane> {
    const plan = this.slabs.around(index);
    const slab = await this.keptSlab(plan);
    return {
      samples: slab.data.targets[plan.own.indexOf(index)],
      isFinished: (tile) => slab.finished.has(tile),
      secondsFor: (tile) => (slab.finished.get(tile) ?? 0) / plan.own.length,
      clean: (tiles, { signal, onTile } = {}) =>
        slab.clean(tiles, { rank: URGENT, signal }, onTile),
    };
  }

  save(path: string, options: SaveOptions & Turn = {}): Promise<Saved> {
    return save(this, path, options);
  }

  /** A slab for a pass over the picture. It is kept only if it pushes no other out. */
  slabInPassing(plan: SlabPlan): Promise<Slab> {
    if (plan.own.length === this.document.layout.planeCount) return this.keptSlab(plan);
    return this.kept.peek(plan.own[0]) ?? this.prepare(plan);
  }

  private keptSlab(plan: SlabPlan): Promise<Slab> {
    return this.kept.get(plan.own[0], () => this.prepare(plan));
  }

  private async prepare({ own, read }: SlabPlan): Promise<Slab> {
    const { document, settings, tiles } = this;
    const { layout, path, pool } = document;
    const [models, sources] = await Promise.all([
      settings.strength > 0 ? this.modelsOf(own[0]) : [],
      Promise.all(read.map((plane) => document.readInPassing(plane))),
    ]);
    const firstOwn = read.indexOf(own[0]);
    const originals = sources.slice(firstOwn, firstOwn + own.length);
    const changes = models.some((model) => model.kind !== 'unknown');
    const stripes = changes ? await this.measureStripes(sources) : undefined;
    const targets = originals.map((original) => {
      if (!changes) return original;
      pool.collector.makeRoom(original.byteLength);
      return createSamples(layout.sampleType, original.length);
    });
    const data = { layout, settings, models, sources, stripes, targets, firstOwn };
    return new Slab({ pool, path, tiles }, data);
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
    const channels = channelAxis(layout).size * bandsOf(layout).length;
    if (!noise || settings.sigma !== undefined || noise.length === channels) return;
    throw new KindredError(
      `${path}: the recipe's noise was measured on a picture with other channels. ` +
        'Use a recipe from a picture like this one, or one without noise.',
    );
  }
}
