import { setFlagsFromString } from 'node:v8';

/** Node 20 has the last V8 in which relaxed SIMD is off. Call this before any kernel runs. */
export function enableRelaxedSimd(): void {
  if (process.versions.v8.startsWith('11.3.'))
    setFlagsFromString('--experimental-wasm-relaxed-simd');
}
