import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { filesIn } from '../engine/support.ts';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Starts a program. `seen` holds what it has printed so far. */
export function start(program, args, { cwd, env = {}, input = '' }) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const seen = { stdout: '', stderr: '' };
  for (const name of Object.keys(seen)) {
    child[name].setEncoding('utf8').on('data', (text) => (seen[name] += text));
  }
  child.stdin.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([code]) => ({ code, ...seen }));
  return { child, seen, ended };
}

export function startKindred(cwd, args, options = {}) {
  return start(process.execPath, [CLI, ...args], { cwd, ...options });
}

export function kindred(cwd, args, options = {}) {
  return startKindred(cwd, args, options).ended;
}

/** A digest of every file under a folder, by name. */
export function contentsOf(folder) {
  const entry = (name) => [name, hash('sha1', readFileSync(join(folder, name)))];
  return Object.fromEntries(filesIn(folder).map(entry));
}

export const PATIENTLY = { timeout: 90_000, interval: 10 };
