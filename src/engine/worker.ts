import { KindredError } from '../core/errors.ts';
import { TASKS, type TaskName } from './tasks.ts';
import { collectGarbage, enableRelaxedSimd } from './v8.ts';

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

enableRelaxedSimd();

export default async function work(order: Order): Promise<Outcome> {
  if (collections < order.collections) collectGarbage();
  collections = order.collections;
  try {
    return { result: await TASKS[order.name](order.input as never) };
  } catch (error) {
    return { error, isForUser: error instanceof KindredError };
  }
}
