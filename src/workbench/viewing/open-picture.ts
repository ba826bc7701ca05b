import type { Remark } from '../../core/advice.ts';
import { KindredError } from '../../core/errors.ts';
import { findMethod } from '../../core/methods/registry.ts';
import { describeNoise } from '../../core/noise/describe.ts';
import { noiseCurves } from '../../core/noise/model.ts';
import { fullScale, type Picture } from '../../formats/index.ts';
import {
  toWarning,
  type Findings,
  type NoiseOrigin,
  levelWithin,
  overlaps,
  type Bitmap,
  type Gamut,
  type Histogram,
  type Input,
  type Output,
  type PictureInfo,
  type Recipe,
  type Rect,
  type RequestName,
} from '../../protocol/index.ts';
import {
  type Document,
  type Recipe as JobRecipe,
  noiseFor,
  type Rendering,
  type Samples,
} from '../../engine/index.ts';
import { AsyncCache } from '../../engine/cache.ts';
import { Snapshot } from '../../engine/files/version.ts';
import { Channels } from './channels.ts';
import { colourTransform } from './colour.ts';
import { describePicture } from './describe.ts';
import { regionPicture } from './region.ts';
import { Orientation } from '../../core/image/orientation.ts';
import type { Painter } from '../painter/index.ts';
import type { ColourTransform, PaintJob, Source } from '../painter/paint.ts';
import type { Repairs } from '../recipes/repairs.ts';

type Asked<Name extends RequestName> = Omit<Input<Name>, 'id'>;

interface Services {
  readonly painter: Painter;
  readonly repairs: Repairs;
  /** Writes it where the engine may read it, and gives that path. */
  readonly keepRegion: (region: Picture) => Promise<string>;
}

/** Enough for four methods being compared beside the one in use, or for a few steps of undo. */
const CACHED_RENDERINGS = 6;
const LARGEST_BITMAP = 4096;
const THUMBNAIL_SIZE = 128;
const ABORT_DELAY_MILLISECONDS = 40;

/** Answers the viewer's questions about one document. */
export class OpenPicture {
  readonly orientation: Orientation;
  readonly channels: Channels;
  private readonly renderings = new AsyncCache<string, Rendering>(CACHED_RENDERINGS);
  private readonly regions = new AsyncCache<string, string>(CACHED_RENDERINGS);
  private readonly recipeFiles = new Map<string, Snapshot>();
  private readonly profiles: Partial<Record<Gamut, Promise<ColourTransform | undefined>>> = {};

  constructor(
    readonly document: Document,
    private readonly services: Services,
  ) {
    this.orientation = new Orientation(document.layout);
    this.channels = new Channels(document.layout);
  }

  /** With its drawn region as a file. */
  async forEngine(recipe: Recipe): Promise<JobRecipe> {
    const { painter, repairs, keepRegion } = this.services;
    const { region, repair } = recipe;
    if (!region || repair) return repairs.forEngine(recipe);
    const drawing = {
      painter,
      size: this.orientation.shownSize,
      reduced: (level: number) => this.overview(level),
    };
    const path = await this.regions.get(JSON.stringify(region), async () =>
      keepRegion(await regionPicture(region, drawing)),
    );
    return repairs.forEngine({ ...recipe, settings: { ...recipe.settings, region: path } });
  }

  /** The viewer and saving both come here, which is how saving reuses the preview's tiles. */
  render(recipe: Recipe): Promise<Rendering> {
    return this.renderings.get(JSON.stringify(recipe), async () => {
      const rendering = await this.document.render(await this.forEngine(recipe));
      const files = this.services.repairs
        .filesOf(recipe)
        .filter((path) => !this.recipeFiles.has(path));
      for (const path of files) this.recipeFiles.set(path, await Snapshot.take(path));
      return rendering;
    });
  }

  /** Whether its file has changed since it was read, or one that a recipe has named. */
  async isOutdated(): Promise<boolean> {
    const files = [this.document, ...this.recipeFiles.values()];
    return (await Promise.all(files.map((file) => file.hasChanged()))).includes(true);
  }

  /** The first tile waits for the noise, so that is measured while the page lays itself out. */
  prepareToShow(): Promise<PictureInfo> {
    // Whoever needs the noise is told if this fails.
    this.document.measureNoise().catch(() => {});
    return describePicture(this);
  }

  async tiles(recipe: Recipe): Promise<Rect[]> {
    return (await this.render(recipe)).tiles.map((tile) => this.orientation.toShown(tile));
  }

  async noise(recipe: Recipe): Promise<Output<'noise'>> {
    const models = await noiseFor(this.document, recipe);
    const channels = models.map((model) => ({
      model,
      sentence: describeNoise(model),
      curves: noiseCurves(model),
    }));
    return { channels, origin: originOfNoise(recipe) };
  }

  /** `hint` is what the queue knows of the file, such as that it seems to be one of a sequence. */
  async findings(recipe: Recipe, hint?: Remark): Promise<Findings> {
    const {
      settings,
      usedWeights = false,
      removedStructure,
      warnings,
    } = await (await this.render(recipe)).findings();
    const isTransposed = this.document.layout.orientation > 4;
    return {
      method: typeof settings.method === 'string' ? settings.method : undefined,
      usedWeights,
      removedStructure,
      warnings: [...warnings, ...(hint ? [hint] : [])].map((remark) =>
        toWarning(remark, { isTransposed }),
      ),
    };
  }

  async histogram(
    { channel, frame }: Asked<'histogram'>,
    signal?: AbortSignal,
  ): Promise<Histogram> {
    const { plane, components } = this.channels.locate(channel, frame);
    const samples = await this.document.readPlane(plane);
    const { samplesPerPixel } = this.document.layout;
    return this.services.painter.histogram({ samples, samplesPerPixel, components }, signal);
  }

  async paint(asked: Asked<'paint'>, signal: AbortSignal): Promise<Output<'paint'>> {
    const { frame, views, layer, rect, level, isRough = false, gamut = 'srgb' } = asked;
    this.check(rect, level);
    let seconds = 0;
    const sources = views.map(async ({ channel, ...view }): Promise<Source> => {
      const { plane, components } = this.channels.locate(channel, frame);
      const before = { samples: await this.document.readPlane(plane), components, ...view };
      if (layer.kind === 'before') return before;
      const after = await this.clean({ recipe: layer.recipe, plane, rects: [rect] }, signal);
      seconds += after.seconds;
      return { ...before, result: { samples: after.samples, scale: after.scale } };
    });
    const [profile, ...ready] = await Promise.all([
      (this.profiles[gamut] ??= colourTransform(this.document, gamut)),
      ...sources,
    ]);
    const job: PaintJob = {
      sources: ready,
      region: { ...rect, walk: this.orientation.walkFrom(rect), level, isRough },
      gain: layer.kind === 'removed' ? layer.gain : undefined,
      alpha: this.alpha(),
      profile,
      sensor: this.document.layout.sensor,
    };
    return { ...(await this.services.painter.paint(job, signal)), seconds };
  }

  async progress({ frame, channels, recipe, rect }: Asked<'progress'>): Promise<number> {
    const rendering = await this.render(recipe);
    const tiles = this.tilesUnder([rect], rendering);
    const planes = await Promise.all(
      channels.map((channel) => rendering.plane(this.channels.locate(channel, frame).plane)),
    );
    const fractions = planes.flatMap((plane) => tiles.map((tile) => plane.fractionOf(tile)));
    return fractions.reduce((sum, fraction) => sum + fraction / fractions.length, 0);
  }

  thumbnail(signal: AbortSignal): Promise<Bitmap> {
    const level = levelWithin(this.orientation.shownSize, THUMBNAIL_SIZE);
    return this.overview(level, { isRough: true, signal });
  }

  async trace(asked: Asked<'trace'>, signal: AbortSignal): Promise<number[][]> {
    const { frame, channels, recipe, from, to } = asked;
    const pixel = { width: 1, height: 1 };
    for (const end of [from, to]) this.check({ ...end, ...pixel });
    const steps = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
    const rects = Array.from({ length: steps + 1 }, (_, step) => ({
      x: Math.round(from.x + ((to.x - from.x) * step) / (steps || 1)),
      y: Math.round(from.y + ((to.y - from.y) * step) / (steps || 1)),
      ...pixel,
    }));
    const offsets = rects.map((rect) => this.orientation.offsetOf(rect));
    const values = channels.map(async (channel) => {
      const { plane, components } = this.channels.locate(channel, frame);
      const { samples, scale } = recipe
        ? await this.clean({ recipe, plane, rects }, signal)
        : { samples: await this.document.readPlane(plane), scale: 1 };
      return components.map((sample) => offsets.map((offset) => samples[offset + sample] / scale));
    });
    return (await Promise.all(values)).flat();
  }

  /** The whole of the first channel, as it is first shown. */
  private async overview(
    level: number,
    { isRough = false, signal = new AbortController().signal } = {},
  ): Promise<Bitmap> {
    const { channels, firstFrame: frame, width, height } = await describePicture(this);
    const [{ range, lut }] = channels;
    const [rect, views] = [{ x: 0, y: 0, width, height }, [{ channel: 0, range, lut }]];
    return this.paint({ frame, views, layer: { kind: 'before' }, rect, level, isRough }, signal);
  }

  /** The plane, once the tiles under `rects` are finished, and the time that they took. */
  private async clean(
    { recipe, plane, rects }: { recipe: Recipe; plane: number; rects: readonly Rect[] },
    signal: AbortSignal,
  ): Promise<{ samples: Samples; scale: number; seconds: number }> {
    const rendering = await this.render(recipe);
    const tiles = this.tilesUnder(rects, rendering);
    const clean = await rendering.plane(plane);
    signal.throwIfAborted();
    await clean.clean(tiles, { signal: delayed(signal) });
    const seconds = tiles.reduce((sum, tile) => sum + clean.secondsFor(tile), 0);
    return { samples: clean.samples, scale: rendering.scale, seconds };
  }

  private tilesUnder(rects: readonly Rect[], { tiles }: Rendering): number[] {
    const stored = rects.map((rect) => this.orientation.toStored(rect));
    return tiles.flatMap((tile, index) =>
      stored.some((rect) => overlaps(rect, tile)) ? [index] : [],
    );
  }

  private alpha(): PaintJob['alpha'] {
    const { layout } = this.document;
    if (layout.alpha === 'none') return undefined;
    const isPremultiplied = layout.alpha === 'premultiplied';
    return { sample: layout.samplesPerPixel - 1, opaque: fullScale(layout), isPremultiplied };
  }

  private check(rect: Rect, level = 0): void {
    const { width, height } = this.orientation.shownSize;
    const isInside = rect.x + rect.width <= width && rect.y + rect.height <= height;
    if (!isInside || level < levelWithin(rect, LARGEST_BITMAP)) {
      throw new KindredError('That part is outside the picture, or too large to show at once.');
    }
  }
}

function originOfNoise({ settings, noise }: Recipe): NoiseOrigin {
  if (settings.sigma !== undefined) return 'typed';
  if (noise) return 'recipe';
  return findMethod(settings.method).noise === 'impulses' ? 'method' : 'measured';
}

/** A zoom withdraws its requests and asks for the same tiles again, which should lose no work. */
function delayed(signal: AbortSignal): AbortSignal {
  const later = new AbortController();
  const abort = (): void => void setTimeout(() => later.abort(), ABORT_DELAY_MILLISECONDS);
  signal.addEventListener('abort', abort, { once: true });
  return later.signal;
}
