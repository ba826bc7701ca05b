import { Command } from 'commander';
import { EXIT, onInterrupt } from './exit.ts';
import { say } from './terminal.ts';
import { wholeNumber } from './values.ts';

export function serveCommand(): Command {
  return new Command('serve')
    .summary('run the app in a browser')
    .description('Run the app in a browser on this machine. Prints its address on standard output.')
    .argument('[path...]', 'all that the app may read and write; by default the current folder')
    .option('--port <n>', 'by default, any that is free', wholeNumber(0, 65535))
    .action((paths: string[], { port }: { port?: number }) => serveApp(paths, port));
}

/** Returns once the app is being served, which goes on until Ctrl-C. */
export async function serveApp(paths: readonly string[], port?: number): Promise<void> {
  const { serve } = await import('../server/index.ts');
  const serving = await serve({ paths, port });
  onInterrupt(() => void serving.close().finally(() => process.exit(EXIT.interrupted)));
  say('Open this address in a browser, and keep it to yourself. Ctrl-C stops the app.');
  console.log(serving.url);
}
