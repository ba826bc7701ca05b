import { pathsIn } from '../core/settings/spec.ts';
import {
  isRegional,
  labelPicture,
  openPicture,
  overviewOf,
  type Picture,
  regionOf,
} from '../formats/index.ts';
import { Snapshot } from './files/version.ts';
import type { Job, Preparation, Recipe } from './jobs/job.ts';
import { findJob } from './jobs/registry.ts';
import { examine, type Finding } from './results/examine.ts';
import type { RegionPlanner } from './results/in-parts.ts';
import { Ingredients } from './results/provenance.ts';
import { Rendering } from './results/rendering.ts';
import { type Services, Source } from './sources/source.ts';

/** Which image of a file is meant, and what its planes are. */
export interface Reading {
  /** From 0. */
  readonly series?: number;
  /** Slowest first, as in `t,z=20,c=2`. */
  readonly axes?: string;
  /** In place of the formats' readers. */
  readonly open?: Job['open'];
}

/** As a recipe's settings say, which count series from 1. */
export function readingOf({ job, settings: { series, axes } }: Recipe): Reading {
  return {
    open: findJob(job).open,
    series: typeof series === 'number' ? series - 1 : undefined,
    axes: typeof axes === 'string' ? axes : undefined,
  };
}

/** One region of an image, which has the noise of the whole. */
class Region extends Source {
  constructor(
    private readonly whole: Source,
    picture: Picture,
  ) {
    super(whole, picture, 0);
  }

  override get specimen(): Source {
    return this.whole.specimen;
  }
}

/** An open image, to which any job can be applied. */
export class Document extends Source {
  private overview?: Source;

  static async open(
    services: Services,
    path: string,
    cachedBytes: number,
    { series, axes, open }: Reading = {},
  ): Promise<Document> {
    // First, so that no change can fall between the reading and the snapshot.
    const snapshots = [await Snapshot.take(path)];
    const stored = await (open?.(path) ?? openPicture(path, { series }));
    const picture = await labelPicture(stored, axes).catch(async (error: unknown) => {
      await stored.close();
      throw error;
    });
    if (picture.files) snapshots.push(await Snapshot.take(path, picture.files));
    return new Document(services, picture, cachedBytes, snapshots);
  }

  override get specimen(): Source {
    if (!isRegional(this.picture)) return this;
    return (this.overview ??= new Source(this, overviewOf(this.picture), 0));
  }

  /** Whether what lies at `output` is this image's result under this recipe. */
  async examineResult(output: string, recipe: Recipe): Promise<Finding> {
    return examine(output, await Ingredients.gather(this, recipe));
  }

  /** Starts no tile. It rejects if the recipe, or a file that it names, does not suit the image. */
  async render(
    recipe: Recipe,
    { others = [], tileSide }: Partial<Pick<Preparation<never>, 'others' | 'tileSide'>> = {},
  ): Promise<Rendering> {
    const plan = await findJob(recipe.job).prepare({ source: this, others, recipe, tileSide });
    return new Rendering(
      await Ingredients.gather(this, recipe, others),
      plan,
      this.planner(recipe),
    );
  }

  /** Only denoising goes by regions, and only if no other image has to lie over this one. */
  private planner(recipe: Recipe): RegionPlanner | undefined {
    const { picture } = this;
    const job = findJob(recipe.job);
    const isOverlaid = pathsIn(job.settings, recipe.settings).some(([name]) => {
      const spec = job.settings[name];
      return spec.kind === 'path' && spec.to === 'image';
    });
    if (!isRegional(picture) || job !== findJob() || isOverlaid) return undefined;
    return (box) =>
      job.prepare({ source: new Region(this, regionOf(picture, box)), others: [], recipe });
  }
}
