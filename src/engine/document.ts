import type { Preparation, Recipe } from './jobs/job.ts';
import { findJob } from './jobs/registry.ts';
import { Rendering } from './results/rendering.ts';
import { Source } from './sources/source.ts';

/** An open image, to which any job can be applied. */
export class Document extends Source {
  /** Starts no tile. It rejects if the recipe, or a file that it names, does not suit the image. */
  async render(
    recipe: Recipe,
    { others = [], tileSide }: Partial<Pick<Preparation<never>, 'others' | 'tileSide'>> = {},
  ): Promise<Rendering> {
    const plan = await findJob(recipe.job).prepare({ source: this, others, recipe, tileSide });
    return new Rendering(this, plan);
  }
}
