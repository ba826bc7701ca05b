import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Benchmarks are bundled into dist/, beside the command line. */
export const CLI = fileURLToPath(new URL('cli.js', import.meta.url));

export interface Timing {
  /** User plus system, over all threads, in seconds. */
  readonly cpu: number;
  readonly wall: number;
}

/** Runs a program to its end, and throws if it fails. */
export function timed(program: string, args: readonly string[]): Timing {
  // Node cannot tell a child's CPU time, but bash can.
  const script = 'TIMEFORMAT="%U %S %R"; time "$@"';
  const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', program, ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, LC_NUMERIC: 'C' },
  });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${stderr}`);
  const [user, system, wall] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return { cpu: user + system, wall };
}

export function kindred(...args: string[]): Timing {
  return timed(process.execPath, [CLI, ...args]);
}

/** Lends `work` an empty folder. */
export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'kindred-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
