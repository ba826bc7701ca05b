import { setFlagsFromString } from 'node:v8';
import { KindredError } from '../core/errors.ts';
import { collectGently } from './workers/collector.ts';
import { enableRelaxedSimd } from './workers/relaxed-simd.ts';
import { TASKS, type TaskName } from './tasks.ts';

export interface Order {
  readonly name: TaskName;
  readonly input: unknown;
  /** How often the main thread has collected its garbage. */
  readonly collections: number;
}

/** Failures are returned, so that a rejection can only mean that the worker died. */
export type Outcome =
  { readonly result: unknown } | { readonly error: unknown; readonly isForUser: boolean };

let collections = 0;

// Flags are set here, and not before the workers start, because a changed flag voids the code cache
// that they start from.
enableRelaxedSimd();
if (process.versions.v8.startsWith('11.3.')) {
  // Our JavaScript mostly calls kernels. Node 20's optimiser, left alone, spends more time on it
  // in each thread than it saves on a whole photograph.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
  setFlagsFromString('--interrupt-budget=300000');
}

export default async function work(order: Order): Promise<Outcome> {
  if (collections < order.collections) await collectGently();
  collections = order.collections;
  try {
    return { result: await TASKS[order.name](order.input as never) };
  } catch (error) {
    return { error, isForUser: error instanceof KindredError };
  }
}
