import { addAbortSignal } from 'node:stream';
import { Command } from 'commander';
import { createEngine } from '../engine/index.ts';
import { EXIT, onInterrupt } from './exit.ts';
import { wholeNumber } from './values.ts';
import { STAMP } from './version.ts';

interface PipeFlags {
  readonly protocol?: number;
  readonly threads?: number;
}

export function pipeCommand(): Command {
  return new Command('pipe')
    .summary('work for another program, such as Python or ImageJ')
    .description('Answer requests on standard input until it ends. See docs/pipe.md.')
    .option('--protocol <n>', 'the version that the program speaks', wholeNumber(1, 1000))
    .option('--threads <n>', 'by default, every core that is allotted', wholeNumber(1, 1024))
    .action(serve);
}

async function serve({ protocol, threads }: PipeFlags): Promise<void> {
  const { servePipe } = await import('../api/pipe/index.ts');
  const engine = createEngine({ threads, ownsProcess: true });
  const stop = new AbortController();
  onInterrupt(() => stop.abort());
  const input = addAbortSignal(stop.signal, process.stdin);
  try {
    await servePipe(engine, { input, output: process.stdout, version: STAMP.version, protocol });
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    process.exitCode = EXIT.interrupted;
  } finally {
    input.destroy();
    await engine.close();
  }
}
