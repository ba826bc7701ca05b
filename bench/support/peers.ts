import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { timed } from './process.ts';
import type { Cleaner } from './trial.ts';

/** Benchmarks are bundled into dist/. */
const SCRIPT = fileURLToPath(new URL('../bench/peers/peer.py', import.meta.url));

/** It is charged for its filter alone, and not for starting Python or for files. */
export function pythonPeer(name: string, sigma: number): Cleaner {
  const python = process.env.KINDRED_PEERS_PYTHON ?? 'python3';
  return (inputs, outputs) =>
    Number(execFileSync(python, [SCRIPT, name, `${sigma}`, inputs, outputs], { encoding: 'utf8' }));
}

export function ffmpeg(argumentsFor: (input: string, output: string) => string[]): Cleaner {
  return (inputs, outputs) => {
    mkdirSync(outputs);
    return readdirSync(inputs).reduce(
      (seconds, name) =>
        seconds + timed('ffmpeg', argumentsFor(join(inputs, name), join(outputs, name))).cpu,
      0,
    );
  };
}
