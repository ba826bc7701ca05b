import { openPicture } from '../formats/index.ts';
import { Snapshot } from './files/version.ts';
import type { Preparation, Recipe } from './jobs/job.ts';
import { findJob } from './jobs/registry.ts';
import { examine, type Finding } from './results/examine.ts';
import { Ingredients } from './results/provenance.ts';
import { Rendering } from './results/rendering.ts';
import { type Services, Source } from './sources/source.ts';

/** An open image, to which any job can be applied. */
export class Document extends Source {
  static async open(services: Services, path: string, cachedBytes: number): Promise<Document> {
    // First, so that no change can fall between the reading and the snapshot.
    const snapshots = [await Snapshot.take(path)];
    const picture = await openPicture(path);
    if (picture.files) snapshots.push(await Snapshot.take(path, picture.files));
    return new Document(services, picture, cachedBytes, snapshots);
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
    return new Rendering(await Ingredients.gather(this, recipe, others), plan);
  }
}
