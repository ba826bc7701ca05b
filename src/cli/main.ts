#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { KindredError } from '../core/errors.ts';
import { JOB_COMMANDS, messageOf } from '../engine/index.ts';
import { rerunWithinLimit } from './address-space.ts';
import { EXIT, UsageError } from './exit.ts';
import { inspectCommand } from './inspect.ts';
import { jobCommand } from './job.ts';
import { methodsCommand } from './methods.ts';
import { pipeCommand } from './pipe.ts';
import { serveCommand } from './serve.ts';
import { slurmCommand } from './slurm.ts';
import { say } from './terminal.ts';
import { STAMP } from './version.ts';
import { forTerminal } from './wording.ts';

function createProgram(): Command {
  const program = new Command('kindred')
    .description('An offline denoiser for photographs and microscope stacks.')
    .usage('[file...] | <command> [options]')
    .argument('[file...]', 'open these in the app')
    .action(open)
    .version(STAMP.version)
    .helpCommand(true)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text) => say(text.trim().replaceAll('\n', ' ')) })
    .hook('preAction', (_, command) => refuseSwallowedOptions(command))
    .exitOverride();
  const tools = [inspectCommand(), methodsCommand(), pipeCommand(), serveCommand(), slurmCommand()];
  for (const command of [...JOB_COMMANDS.map(jobCommand), ...tools]) {
    program.addCommand(command.copyInheritedSettings(program));
  }
  return program;
}

/** In `-o $OUT --overwrite`, an unset variable makes the next option pass for a name. */
function refuseSwallowedOptions(command: Command): void {
  const flags = command.options.flatMap(({ long, short }) => [long, short]);
  for (const option of command.options) {
    const value: unknown = command.getOptionValue(option.attributeName());
    if (typeof value !== 'string' || !flags.includes(value.split('=')[0])) continue;
    throw new UsageError(
      `${option.short ?? option.long} needs a value, but ${value} follows it. Is a variable unset?`,
    );
  }
}

async function open(files: string[]): Promise<void> {
  const missing = files.find((file) => !existsSync(file));
  if (missing === files[0] && /^\w+$/.test(missing ?? '')) {
    throw new UsageError(`${missing}: there is no such command or file. See "kindred --help".`);
  }
  if (missing !== undefined) throw new KindredError(`${missing}: there is no such file.`);
  const { openApp } = await import('./window.ts');
  await openApp(files);
}

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  if (!(error instanceof KindredError)) {
    say(`Something unexpected went wrong (${messageOf(error)}).`);
    if (process.env.KINDRED_DEBUG) console.error(error);
    return EXIT.failed;
  }
  say(forTerminal(error.remark));
  return error instanceof UsageError ? EXIT.usage : EXIT.failed;
}

// A reader that has seen enough, such as `head`, must not stop the work.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

process.on('uncaughtException', (error) => process.exit(exitCodeOf(error)));

try {
  const code = await rerunWithinLimit();
  if (code !== undefined) process.exit(code);
  // Left to itself, Commander would misread the arguments under the installed app's Electron.
  await createProgram().parseAsync(process.argv);
} catch (error) {
  process.exitCode = exitCodeOf(error);
}
