import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Relaxed SIMD is on from V8 11.4, which no longer needs the flag. Node 20 has 11.3. */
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
