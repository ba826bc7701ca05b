#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { KindredError } from '../core/errors.ts';
import { denoiseCommand } from './denoise.ts';
import { EXIT, UsageError } from './exit.ts';
import { inspectCommand } from './inspect.ts';
import { methodsCommand } from './methods.ts';
import { say } from './terminal.ts';
import { STAMP } from './version.ts';

function createProgram(): Command {
  const program = new Command('kindred')
    .description('An offline denoiser for photographs and microscope stacks.')
    .version(STAMP.version)
    .configureOutput({ outputError: (text) => say(text.trim().replaceAll('\n', ' ')) })
    .exitOverride();
  for (const command of [denoiseCommand(), inspectCommand(), methodsCommand()]) {
    program.addCommand(command.copyInheritedSettings(program));
  }
  return program;
}

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  if (!(error instanceof KindredError)) throw error;
  say(error.message);
  return error instanceof UsageError ? EXIT.usage : EXIT.failed;
}

// A reader that has seen enough, such as `head`, must not stop the work.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}
