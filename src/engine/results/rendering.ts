import type { NoiseModel } from '../../core/noise/model.ts';
import { createWriter, type Picture, type Samples } from '../../formats/index.ts';
import type { Source } from '../sources/source.ts';
import type { Findings, Plan } from '../tiling/plan.ts';
import type { Watching } from '../tiling/progress.ts';
import { TiledRendering } from '../tiling/rendering.ts';
import type { Turn } from '../workers/waiting.ts';

export interface SaveOptions extends Watching {
  readonly overwrite?: boolean;
}

/** An image under one recipe, to be looked at or saved. */
export class Rendering extends TiledRendering {
  constructor(
    private readonly source: Source,
    plan: Plan,
  ) {
    super(source.pool, source.layout, plan);
  }

  /** The models in use: the recipe's, or those of its σ, or the measured ones. */
  noise(): Promise<readonly NoiseModel[]> {
    return this.plan.noise?.() ?? this.source.measureNoise();
  }

  findings(): Promise<Findings> {
    return this.plan.findings();
  }

  /** `path` may be the source's own, given `overwrite`. */
  async save(path: string, options: SaveOptions & Turn = {}): Promise<Findings> {
    const { overwrite, signal, onProgress } = options;
    signal?.throwIfAborted();
    const writer = await createWriter(this.resultPicture(), path, { overwrite });
    try {
      await this.forEachPlane((index, samples) => writer.writePlane(index, samples), options);
      const findings = await this.findings();
      signal?.throwIfAborted();
      await writer.commit();
      onProgress?.({ fraction: 1, secondsLeft: 0 });
      return { ...findings, warnings: [...findings.warnings, ...writer.warnings] };
    } finally {
      await writer.discard();
    }
  }

  /** Like `save`, into ordinary memory. */
  async collect(options: Watching = {}): Promise<Findings & { readonly planes: Samples[] }> {
    const planes: Samples[] = [];
    options.signal?.throwIfAborted();
    // A slice is not shared, so V8 frees it like any other array.
    await this.forEachPlane((index, samples) => void (planes[index] = samples.slice()), options);
    options.onProgress?.({ fraction: 1, secondsLeft: 0 });
    return { ...(await this.findings()), planes };
  }

  /** The source as the writers are to see it. Its own encoding suits no other layout. */
  private resultPicture(): Picture {
    const { picture } = this.source;
    if (this.layout === picture.layout) return picture;
    const { lossy, losses, extras } = picture.origin;
    return { ...picture, layout: this.layout, origin: { lossy, losses, extras } };
  }
}
