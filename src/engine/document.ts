import type { NoiseModel } from '../core/noise/model.ts';
import type { Recipe } from '../core/denoise/settings.ts';
import type { Layout, Metadata, Picture, Samples } from '../formats/index.ts';
import type { Document } from './api.ts';
import { Kept } from './kept.ts';
import { lendFrames } from './workers/lending.ts';
import type { Library } from './library.ts';
import { URGENT, type Pool } from './workers/pool.ts';
import { TiledRendering } from './jobs/denoise/rendering.ts';
import type { Repair } from './jobs/repair/api.ts';
import { planRepair, type RepairRendering } from './jobs/repair/rendering.ts';
import { bandsOf, bytesInPlane, type Band } from './tiling/samples.ts';
import { channelAxis, planeOfChannel } from './tiling/slab-grid.ts';

/** The measured noise, and that of a few given values of σ. */
const KEPT_SURVEYS = 8;

export class OpenDocument implements Document {
  readonly pool: Pool;
  readonly library: Library;
  readonly path: string;
  readonly layout: Layout;
  readonly metadata: Metadata;
  private readonly planes: Kept<number, Samples>;
  private readonly surveys = new Kept<number | undefined, readonly NoiseModel[]>(KEPT_SURVEYS);

  /** It keeps `keptBytes` of planes, and always the last one read. */
  constructor(
    { pool, library }: Pick<OpenDocument, 'pool' | 'library'>,
    readonly picture: Picture,
    keptBytes: number,
  ) {
    this.pool = pool;
    this.library = library;
    this.path = picture.path;
    this.layout = picture.layout;
    this.metadata = picture.metadata;
    this.planes = new Kept(Math.max(keptBytes / bytesInPlane(this.layout), 1));
  }

  readPlane(index: number): Promise<Samples> {
    return this.planes.get(index, () => this.load(index));
  }

  /** Like `readPlane`, for a pass over a stack, which should not push out what is on show. */
  readInPassing(index: number): Promise<Samples> {
    if (this.layout.planeCount === 1) return this.readPlane(index);
    return this.planes.peek(index) ?? this.load(index);
  }

  /** Given `sigma`, only the range of the values is measured. */
  measureNoise(sigma?: number): Promise<readonly NoiseModel[]> {
    return this.surveys.get(sigma, () => {
      const channels = Array.from({ length: channelAxis(this.layout).size }, (_, index) => index);
      const surveys = channels.flatMap((channel) =>
        bandsOf(this.layout).map((band) => this.survey(channel, band, sigma)),
      );
      return Promise.all(surveys);
    });
  }

  /** `tileSide` is for measuring what tiling costs. */
  render(recipe: Recipe, tileSide?: number): TiledRendering {
    return new TiledRendering(this, recipe, tileSide);
  }

  repair(repair: Repair): Promise<RepairRendering> {
    return planRepair(this, repair);
  }

  async close(): Promise<void> {
    this.planes.clear();
    await this.picture.close();
  }

  private load(index: number): Promise<Samples> {
    this.pool.collector.makeRoom(bytesInPlane(this.layout));
    return this.picture.readPlane(index);
  }

  private async survey(channel: number, band: Band, sigma?: number): Promise<NoiseModel> {
    const { layout, path, pool } = this;
    const axis = channelAxis(layout);
    const frameCount = layout.planeCount / axis.size;
    // Decoding can take seconds, for which no thread should be held.
    pool.warmUp();
    if (layout.planeCount === 1) await this.readPlane(0);
    return lendFrames(
      (frame) => this.readInPassing(planeOfChannel(axis, channel, frame)),
      async (port) => {
        const seat = await pool.reserve({ rank: URGENT });
        return seat.run('measureNoise', { layout, band, frameCount, sigma, port }, path);
      },
    );
  }
}
