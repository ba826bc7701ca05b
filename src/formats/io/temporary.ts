// Results are written under hidden names that say whose they are, so that two jobs can share a
// folder, and a later one can clear away what a killed one left.
import { createHash } from 'node:crypto';
import { lstat, readdir, rm, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';

const HEARTBEAT_MILLISECONDS = 30_000;
/** Another machine's file counts as abandoned after this long without a heartbeat. */
const SILENCE_MILLISECONDS = 10 * 60_000;
/** A large folder is not listed again for each of its results. */
const SWEEP_MILLISECONDS = 60_000;

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');
const HOST = digestOf(hostname()).slice(0, 8);
const NAME = /^\.kindred-([\da-f]{8})-(\d+)-\w+\.tmp$/;

const sweeps = new Map<string, Promise<void>>();

/** Beside `path`, and short whatever its name. */
export function temporaryPath(path: string): string {
  const unique = Math.random().toString(36).slice(2, 10);
  return join(dirname(path), `.kindred-${HOST}-${process.pid}-${unique}.tmp`);
}

/** Shows other machines that a temporary file or folder is in use. Returns a way to stop. */
export function keepAlive(temporary: string): () => void {
  const touch = (): void => void utimes(temporary, new Date(), new Date()).catch(() => {});
  const beating = setInterval(touch, HEARTBEAT_MILLISECONDS).unref();
  return () => clearInterval(beating);
}

/** Removes what killed processes left beside this output. It never fails. */
export async function removeLeftovers(path: string): Promise<void> {
  const folder = dirname(path);
  if (!sweeps.has(folder)) {
    sweeps.set(
      folder,
      sweep(folder).catch(() => {}),
    );
    setTimeout(() => sweeps.delete(folder), SWEEP_MILLISECONDS).unref();
  }
  await sweeps.get(folder);
  const ofFirstRelease = `.kindred-${digestOf(basename(path)).slice(0, 16)}.tmp`;
  await rm(join(folder, ofFirstRelease), { force: true }).catch(() => {});
}

async function sweep(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const [, host, pid] = NAME.exec(name) ?? [];
    if (!host) continue;
    const path = join(folder, name);
    const isAbandoned = host === HOST ? !isRunning(Number(pid)) : await isSilent(path);
    if (isAbandoned) await rm(path, { force: true, recursive: true }).catch(() => {});
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

async function isSilent(path: string): Promise<boolean> {
  const found = await lstat(path).catch(() => undefined);
  return found !== undefined && Date.now() - found.mtimeMs > SILENCE_MILLISECONDS;
}
