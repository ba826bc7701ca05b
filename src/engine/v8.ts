import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/**
 * Node 20 has V8 11.3, the last in which relaxed SIMD is off. Call this in a worker that has
 * started: a changed flag voids Node's code cache, and later workers start more slowly.
 */
export function enableRelaxedSimd(): void {
  if (process.versions.v8.startsWith('11.3.')) {
    setFlagsFromString('--experimental-wasm-relaxed-simd');
  }
}

let collect: (() => void) | undefined;

/**
 * Collects this thread's garbage. V8 charges shared memory to no thread, so it sees no reason to
 * collect planes, and a plane is freed only when every thread that has seen it has done so.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
