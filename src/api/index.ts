import { KindredError } from '../core/errors.ts';
import {
  createEngine,
  defaultOutput,
  describeFailure,
  type Engine,
  findJob,
} from '../engine/index.ts';
import type * as Api from './kindred.d.ts';
import { noiseByChannel } from './noise.ts';
import { checkPath, FILE_OPTIONS, readOptions, RUN_OPTIONS } from './options.ts';
import { pictureOf } from './planes.ts';
import { advising, forScript } from './wording.ts';

export { KindredError };

export const denoiseFile: typeof Api.denoiseFile = (input, options = {}) =>
  advising(() => runOnFile('denoise', input, options));

export const repairFile: typeof Api.repairFile = (input, options) =>
  advising(() => runOnFile('repair', input, options ?? {}));

export const denoisePlanes: typeof Api.denoisePlanes = (input, options = {}) =>
  advising(async () => {
    const picture = pictureOf(input);
    const { recipe, run } = await readOptions('denoise', RUN_OPTIONS, options);
    const { threads, signal, onProgress } = run;
    const { planes, warnings } = await withEngine(threads, async (engine) => {
      const rendering = await (await engine.open(picture)).render(recipe);
      return rendering.collect({ signal, onProgress: ({ fraction }) => onProgress?.(fraction) });
    });
    const { width, height, channels = 1 } = input;
    // They have the input's type, which the compiler cannot follow through the engine.
    return {
      width,
      height,
      channels,
      planes: planes as never[],
      warnings: warnings.map(forScript),
    };
  });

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

async function runOnFile(command: string, input: string, options: object): Promise<Api.FileResult> {
  checkPath(input);
  const { recipe, run } = await readOptions(command, FILE_OPTIONS, options);
  const { threads, signal, onProgress, overwrite } = run;
  const output = run.output ?? defaultOutput(input, findJob(recipe.job).suffix);
  const { status, error, warnings } = await withEngine(threads, (engine) =>
    engine
      .createBatch()
      .add(
        { input, output, recipe, ifExists: overwrite ? 'overwrite' : 'fail' },
        { signal, onProgress: ({ fraction }) => onProgress?.(fraction) },
      ),
  );
  if (status === 'done') return { output, warnings: warnings.map(forScript) };
  signal?.throwIfAborted();
  throw new KindredError(error);
}

/** No thread outlives a call, so a script has nothing to close. */
async function withEngine<Result>(
  threads: number | undefined,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const engine = createEngine({ threads });
  return work(engine).finally(() => engine.close());
}
