import { KindredError } from '../core/errors.ts';
import { createEngine, defaultOutput, describeFailure, type Engine } from '../engine/index.ts';
import type * as Api from './kindred.d.ts';
import { noiseByChannel } from './noise.ts';
import { checkFileOptions, checkOptions, checkPath, recipeOf } from './options.ts';
import { pictureOf } from './planes.ts';

export { KindredError };

export const denoiseFile: typeof Api.denoiseFile = async (input, options = {}) => {
  checkPath(input);
  const { output = defaultOutput(input), overwrite, ...rest } = checkFileOptions(options);
  const { threads, signal, onProgress, ...choices } = rest;
  const recipe = await recipeOf(choices);
  const { status, error, warnings } = await withEngine(threads, (engine) =>
    engine
      .createBatch()
      .add(
        { input, output, recipe, ifExists: overwrite ? 'overwrite' : 'fail' },
        { signal, onProgress: ({ fraction }) => onProgress?.(fraction) },
      ),
  );
  if (status === 'done') return { output, warnings };
  signal?.throwIfAborted();
  throw new KindredError(error);
};

export const denoisePlanes: typeof Api.denoisePlanes = async (input, options = {}) => {
  const picture = pictureOf(input);
  const { threads, signal, onProgress, ...choices } = checkOptions(options);
  const recipe = await recipeOf(choices);
  const { planes, warnings } = await withEngine(threads, async (engine) =>
    (await engine.open(picture))
      .render(recipe)
      .collect({ signal, onProgress: ({ fraction }) => onProgress?.(fraction) }),
  );
  const { width, height, channels = 1 } = input;
  // They have the input's type, which the compiler cannot follow through the engine.
  return { width, height, channels, planes: planes as never[], warnings };
};

export const measureNoise: typeof Api.measureNoise = async (input) => {
  const source = typeof input === 'string' ? checkPath(input) : pictureOf(input);
  return withEngine(1, async (engine) => {
    try {
      const document = await engine.open(source);
      const models = await document.measureNoise().finally(() => document.close());
      return noiseByChannel(models, document.layout);
    } catch (cause) {
      const name = typeof source === 'string' ? source : source.path;
      throw new KindredError(describeFailure(name, cause), { cause });
    }
  });
};

/** No thread outlives a call, so a script has nothing to close. */
async function withEngine<Result>(
  threads: number | undefined,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const engine = createEngine({ threads });
  return work(engine).finally(() => engine.close());
}
