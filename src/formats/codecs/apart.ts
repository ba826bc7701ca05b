// Codecs run in processes of their own. There a crash fails one file, their memory goes back to
// the system, they can be stopped at once, and the window's thread is never kept waiting.
import { availableParallelism } from 'node:os';
import { plainBytes, sharedBytes } from '../io/memory.ts';
import { FileProblem, LackOfMemory } from '../io/problems.ts';
import { type Build, Child } from './child.ts';
import type { Message, Request } from './messages.ts';

const MAX_PROCESSES = Math.min(Math.max(availableParallelism(), 2), 4);
const IDLE_MILLISECONDS = 5000;
/** A process that has handled this much is ended, since a codec's heap never shrinks. */
const LARGE_BYTES = 2 ** 25;

interface Result {
  readonly output?: unknown;
  readonly bytes?: Uint8Array;
}

/** An exported function of a module that codec-process.ts lists. */
type Task = (input: never, bytes: Buffer) => Result | Promise<Result>;

export interface RunOptions {
  /** Whether the bytes that come back are to be in shared memory. */
  readonly isShared?: boolean;
  readonly signal?: AbortSignal;
}

type Remote<T extends Task> = (
  input: Parameters<T>[0],
  bytes: Uint8Array,
  options?: RunOptions,
) => Promise<Omit<Awaited<ReturnType<T>>, 'bytes'> & { bytes: Buffer }>;

const idle = new Map<Child, NodeJS.Timeout>();
const waiting: (() => void)[] = [];
let busy = 0;

function takeChild(build: Build): Child {
  for (const [child, timer] of idle) {
    if (child.build !== build || !child.isAlive) continue;
    clearTimeout(timer);
    idle.delete(child);
    return child;
  }
  return new Child(build);
}

function rest(child: Child): void {
  const retire = (): void => {
    idle.delete(child);
    child.stop();
  };
  idle.set(child, setTimeout(retire, IDLE_MILLISECONDS).unref());
}

async function runIn(
  build: Build,
  request: Request,
  sent: Uint8Array,
  options: RunOptions,
): Promise<Message> {
  const { signal, isShared } = options;
  signal?.throwIfAborted();
  const child = takeChild(build);
  const abort = (): void => child.stop(signal?.reason);
  signal?.addEventListener('abort', abort);
  try {
    const { value, bytes } = await child.run(request, sent, isShared ? sharedBytes : plainBytes);
    const isSpent =
      sent.length + bytes.length > LARGE_BYTES || ('failure' in value && value.failure !== 'file');
    if (isSpent) child.stop();
    else rest(child);
    if ('output' in value) return { value: value.output, bytes };
    const Failure = { memory: LackOfMemory, file: FileProblem, fault: Error }[value.failure];
    throw new Failure(value.message);
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

async function run(request: Request, bytes: Uint8Array, options: RunOptions): Promise<Message> {
  if (busy < MAX_PROCESSES) busy++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    // Electron on Linux loads the system's GLib, which can crash native sharp. But the WebAssembly
    // build stops at 2 GiB, so for larger images the native one is worth a try.
    if (process.platform !== 'linux' || !process.versions.electron)
      return await runIn('native', request, bytes, options);
    return await runIn('wasm', request, bytes, options).catch((error: unknown) => {
      if (!(error instanceof LackOfMemory)) throw error;
      return runIn('native', request, bytes, options).catch(() => Promise.reject(error));
    });
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}

/** The tasks of a module, which is imported for its types alone, as functions that run them apart. */
export function apart<Tasks extends Record<string, Task>>(): {
  [Name in keyof Tasks]: Remote<Tasks[Name]>;
} {
  const remote =
    (name: string) =>
    async (input: unknown, sent: Uint8Array, options: RunOptions = {}) => {
      const { value, bytes } = await run({ name, input }, sent, options);
      return { output: value, bytes };
    };
  return new Proxy({} as never, { get: (_, name: string) => remote(name) });
}
