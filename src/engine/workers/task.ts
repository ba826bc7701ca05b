import type { Remark } from '../../core/advice.ts';

/** A function that a `tasks.ts` exports, as the main thread knows it. */
export interface Task<Input, Result> {
  /** Where that file is, within src/engine. */
  readonly folder: string;
  readonly name: string;
  /** Never set: it only carries the types. */
  readonly signature?: (input: Input) => Result;
}

type Tasks<Module> = {
  readonly [Name in keyof Module]: Module[Name] extends (input: infer Input) => infer Result
    ? Task<Input, Awaited<Result>>
    : never;
};

/** The tasks of `folder`/tasks.ts, whose type is `Module`. Only the workers load it. */
export function tasksIn<Module>(folder: string): Tasks<Module> {
  return new Proxy({} as Tasks<Module>, { get: (_, name) => ({ folder, name }) });
}

/** What a worker is started with. */
export interface WorkerSetup {
  readonly kernels?: WebAssembly.Module;
  readonly ownsProcess?: boolean;
}

export interface TaskRequest extends Pick<Task<never, unknown>, 'folder' | 'name'> {
  readonly input: unknown;
  /** How often the main thread has collected its garbage. */
  readonly collections: number;
}

/** Failures are returned, so that a rejection can only mean that the worker died. */
export type TaskOutcome =
  { readonly result: unknown } | { readonly refusal: Remark } | { readonly error: unknown };
