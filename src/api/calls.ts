// What scripts and the pipe both ask of an engine. Advice is left for each to word.
import type { Remark } from '../core/advice.ts';
import { KindredError } from '../core/errors.ts';
import { defaultOutput, describeFailure, findJob } from '../engine/index.ts';
import type { Engine, Layout, Recipe, Samples, Watching } from '../engine/index.ts';
import type { Picture } from '../formats/index.ts';
import type { Noise } from './kindred.d.ts';
import { noiseByChannel } from './noise.ts';

export interface Call {
  readonly recipe: Recipe;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

export interface FileCall extends Call {
  readonly output?: string;
  readonly overwrite?: boolean;
}

/** Takes the result's layout, and then its planes in any order. */
export type Receiver = (
  layout: Layout,
) => (index: number, samples: Samples) => Promise<void> | void;

export function watching({ signal, onProgress }: Call): Watching {
  return { signal, onProgress: ({ fraction }) => onProgress?.(fraction) };
}

export async function runOnFile(
  engine: Engine,
  input: string,
  call: FileCall,
): Promise<{ output: string; warnings: readonly Remark[] }> {
  const {
    recipe,
    overwrite,
    output = defaultOutput(input, findJob(recipe.job).suffix, recipe.settings.bitDepth),
  } = call;
  const { status, error, warnings } = await engine
    .createBatch()
    .add({ input, output, recipe, ifExists: overwrite ? 'overwrite' : 'fail' }, watching(call));
  if (status === 'done') return { output, warnings };
  call.signal?.throwIfAborted();
  throw new KindredError(error);
}

/** Holds only a few planes at a time. It gives the warnings. */
export async function runOnPicture(
  engine: Engine,
  picture: Picture,
  call: Call,
  receive: Receiver,
): Promise<readonly Remark[]> {
  call.signal?.throwIfAborted();
  const rendering = await (await engine.open(picture)).render(call.recipe);
  await rendering.forEachPlane(receive(rendering.layout), watching(call));
  const { warnings } = await rendering.findings();
  call.onProgress?.(1);
  return warnings;
}

export async function measure(engine: Engine, source: string | Picture): Promise<Noise> {
  try {
    const document = await engine.open(source);
    const models = await document.measureNoise().finally(() => document.close());
    return { channels: noiseByChannel(models, document.layout), models };
  } catch (cause) {
    const name = typeof source === 'string' ? source : source.path;
    throw new KindredError(describeFailure(name, cause), { cause });
  }
}
