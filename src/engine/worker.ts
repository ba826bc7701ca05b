import { setFlagsFromString } from 'node:v8';
import { KindredError } from '../core/errors.ts';
import { collectGently } from './collector.ts';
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

// Node 20 has the last V8 in which relaxed SIMD is off. The flag is set here, and not before the
// workers start, because a changed flag voids the code cache that they start from.
if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--experimental-wasm-relaxed-simd');

export default async function work(order: Order): Promise<Outcome> {
  if (collections < order.collections) await collectGently();
  collections = order.collections;
  try {
    return { result: await TASKS[order.name](order.input as never) };
  } catch (error) {
    return { error, isForUser: error instanceof KindredError };
  }
}
