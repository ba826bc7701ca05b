// V8 reserves 10 GB of addresses for each WebAssembly memory, so that it need not check bounds.
// Clusters often limit addresses (`ulimit -v`), and only a flag at Node's start turns that off.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { EXIT } from './exit.ts';

const FLAG = '--disable-wasm-trap-handler';
/** For each thread: its kernels, a decoder or two, and Node's own needs. */
const ROOMY_BYTES = 32 * 2 ** 30;

function addressLimit(): number {
  try {
    const [, limit] =
      /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8')) ?? [];
    return Number(limit ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** Runs the command again in a Node that fits, if need be, and gives its exit code. */
export async function rerunWithinLimit(): Promise<number | undefined> {
  const limit = addressLimit();
  const isRoomy = limit >= ROOMY_BYTES * (availableParallelism() + 1);
  if (
    isRoomy ||
    process.execArgv.includes(FLAG) ||
    !process.allowedNodeEnvironmentFlags.has(FLAG)
  ) {
    return undefined;
  }
  const flags = [...process.execArgv, FLAG];
  const child = spawn(process.execPath, [...flags, ...process.argv.slice(1)], {
    stdio: 'inherit',
    // The C library would set aside 64 MB for each of many threads.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => child.kill(signal));
  const [code] = (await once(child, 'exit')) as [number | null];
  return code ?? (child.killed ? EXIT.interrupted : EXIT.failed);
}
