import { createRequire, Module } from 'node:module';
import { codeOf } from '../io/problems.ts';
import type sharp from 'sharp';

let loading: Promise<typeof sharp> | undefined;

/**
 * sharp turns to its WebAssembly build when the native module gives it nothing, so we put an empty
 * module in that one's place.
 */
function hideNativeBuild(): void {
  const require = createRequire(createRequire(import.meta.url).resolve('sharp'));
  try {
    const path = require.resolve(`@img/sharp-linux-${process.arch}/sharp.node`);
    require.cache[path] = Object.assign(new Module(path), { loaded: true, exports: undefined });
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
  }
}

async function load(): Promise<typeof sharp> {
  if (process.argv.includes('wasm')) hideNativeBuild();
  const { default: loaded } = await import('sharp');
  // Its cache would hold on to whole pictures that we never ask for twice.
  loaded.cache(false);
  return loaded;
}

/** Only in a codec's process, and on first use, because most TIFFs never need it. */
export function loadSharp(): Promise<typeof sharp> {
  return (loading ??= load());
}
