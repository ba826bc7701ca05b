import { readFile, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { KindredError } from '../core/errors.ts';
import { type Method, runMethod } from '../core/methods/method.ts';
import { type Model, MODEL_EXTENSION, parseModel } from '../core/methods/learned/weights.ts';
import { resolveOptions } from '../core/methods/registry.ts';
import { createPlanes } from '../core/image/planes.ts';
import { blame } from './failures.ts';
import { Kept } from './kept.ts';

/** Several times the largest published network, and far less than a stack chosen by mistake. */
const LARGEST_BYTES = 2 ** 29;
/** As many as the app compares at once. Each thread keeps its own. */
const kept = new Kept<string, Model>(4);

/** The model that a method needs, if any: the one at `path`, or else the one that we ship. */
export async function loadModel(
  { model: kind }: Pick<Method, 'model'>,
  path?: string,
): Promise<Model | undefined> {
  if (kind === undefined) return undefined;
  const name = path ?? shippedPath(kind);
  const unreadable = blame(name, 'the model cannot be read');
  const found = await stat(name).catch(unreadable);
  if (!found.isFile() || found.size > LARGEST_BYTES) {
    throw new KindredError(`${name}: this is not a model. Choose a ${MODEL_EXTENSION} file.`);
  }
  return kept.get(JSON.stringify([name, kind, found.size, found.mtimeMs]), async () =>
    parseModel(await readFile(name).catch(unreadable), { name, kind }),
  );
}

/** Only the method knows what tensors it needs, so the model is tried on one pixel. */
export async function checkModel(method: Method, path: string): Promise<void> {
  runMethod(method, createPlanes({ width: 1, height: 1 }, 1), {
    trained: await loadModel(method, path),
    sigma: 25,
    origin: { x: 0, y: 0 },
    options: resolveOptions(method),
    checkpoint() {},
  });
}

/** Every bundle lies in dist/. */
function shippedPath(kind: string): string {
  return fileURLToPath(new URL(`../assets/models/${kind}${MODEL_EXTENSION}`, import.meta.url));
}
