// V8's flags belong to the whole process, which may be that of a script that imports Kindred.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { compileVariant } from '../../core/kernels/index.ts';

/** Node 20 has the last V8 in which relaxed SIMD is off. */
const IS_NODE_20 = process.versions.v8.startsWith('11.3.');
const RELAXED_SIMD = 'experimental-wasm-relaxed-simd';

/** Tries `work` as things are, and then with a flag that is on for just that long. */
function withFlagIfNeeded<T>(flag: string, work: () => T | undefined): T | undefined {
  const result = work();
  if (result) return result;
  setFlagsFromString(`--${flag}`);
  try {
    return work();
  } finally {
    setFlagsFromString(`--no-${flag}`);
  }
}

/** The quicker build of the kernels, for threads that could not compile it themselves. */
export function compileRelaxedKernels(): WebAssembly.Module | undefined {
  return IS_NODE_20 ? withFlagIfNeeded(RELAXED_SIMD, () => compileVariant('relaxed')) : undefined;
}

export function exposeGc(): (() => void) | undefined {
  return withFlagIfNeeded(
    'expose-gc',
    () => runInNewContext('this.gc') as (() => void) | undefined,
  );
}

/** For a program of our own that runs kernels on its main thread. Call it before any runs. */
export function enableRelaxedSimd(): void {
  if (IS_NODE_20) setFlagsFromString(`--${RELAXED_SIMD}`);
}

/**
 * For a process of our own. Our JavaScript mostly calls kernels. Node 20's optimiser, left alone,
 * spends more time on it in each thread than it saves on a whole photograph.
 */
export function tuneOptimiser(): void {
  if (!IS_NODE_20) return;
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
  setFlagsFromString('--interrupt-budget=300000');
}
