import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { FRUGAL_FLAGS, lacksAddresses } from '../engine/index.ts';
import { EXIT } from './exit.ts';

/** Under `ulimit -v`, runs the command again in a Node that fits, and gives its exit code. */
export async function rerunWithinLimit(): Promise<number | undefined> {
  if (!lacksAddresses(availableParallelism())) return undefined;
  if (!process.allowedNodeEnvironmentFlags.has(FRUGAL_FLAGS[0])) return undefined;
  const args = [...process.execArgv, ...FRUGAL_FLAGS, ...process.argv.slice(1)];
  // The C library would set aside 64 MB for each of many threads.
  const env = { MALLOC_ARENA_MAX: '2', ...process.env };
  const child = spawn(process.execPath, args, { stdio: 'inherit', env });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => child.kill(signal));
  }
  const [code] = (await once(child, 'exit')) as [number | null];
  return code ?? (child.killed ? EXIT.interrupted : EXIT.failed);
}
