import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chooseParts } from './support/parts.ts';
import { CLI, inScratchFolder, kindred, type Timing } from './support/process.ts';
import { check, note } from './support/report.ts';

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

const PARTS: Record<string, () => Promise<void> | void> = {
  calls: () => inScratchFolder(calls),
  // Each has 2³⁰ bytes.
  stack: () => memory([128, 1024, 1024], 'float64'),
  'large-planes': () => memory([64, 2048, 2048], 'float32'),
};

/** The Python package, with the Python in KINDRED_PYTHON. Parts: `calls`, `stack`, `large-planes`. */
export async function run(named: string[]): Promise<void> {
  for (const part of chooseParts(PARTS, named)) await part();
}

function measure<Figures>(...args: string[]): Figures {
  const env = { ...process.env, KINDRED: CLI, PYTHONPATH: inProject('integrations/python/src') };
  const command = ['-B', inProject('bench/python/measure.py'), ...args];
  const python = process.env.KINDRED_PYTHON ?? 'python3';
  return JSON.parse(execFileSync(python, command, { env, encoding: 'utf8' })) as Figures;
}

/** Calls made in turn on single tiles can use only one core, so the clock is read with one thread. */
function calls(folder: string): Promise<void> {
  for (const threads of ['1', '2']) {
    const inputs = join(folder, `in-${threads}`);
    mkdirSync(inputs);
    const ours = measure<Timing>('calls', inputs, threads);
    const batch = kindred('denoise', inputs, '-o', `${inputs}-clean`, '--threads', threads);
    const label = `100 calls over one batch, --threads ${threads}`;
    check(`${label}: CPU time`, ours.cpu / batch.cpu, { atMost: 1.2 });
    if (threads === '1') check(`${label}: wall time`, ours.wall / batch.wall, { atMost: 1.2 });
    else note(`${label}: wall time`, ours.wall / batch.wall);
  }
  return Promise.resolve();
}

function memory(shape: readonly number[], dtype: string): void {
  const { copies } = measure<{ copies: number }>('memory', JSON.stringify(shape), dtype);
  check(`${shape.join('×')} ${dtype}: copies besides the result`, copies, { atMost: 1 });
}
