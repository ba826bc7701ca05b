import { Command } from 'commander';
import { createEngine, takeShard } from '../engine/index.ts';
import type { Batch, FileReport, Shard } from '../engine/index.ts';
import { EXIT, onInterrupt } from './exit.ts';
import { addRequestOptions, readRequest, type Request, type RequestFlags } from './request.ts';
import * as terminal from './terminal.ts';
import { parseShard } from './values.ts';
import { STAMP } from './version.ts';

const REDRAW_MILLISECONDS = 100;

interface DenoiseFlags extends RequestFlags {
  readonly shard?: Shard;
}

export function denoiseCommand(): Command {
  return addRequestOptions(new Command('denoise'))
    .summary('clean pictures and stacks')
    .description(
      'Clean pictures and stacks. The noise is measured in each, so no option is needed.',
    )
    .option('--shard <i/n>', 'only the i-th of n shares of the inputs, from 1', parseShard)
    .addHelpText(
      'after',
      `
Examples:
  kindred denoise photo.tif
  kindred denoise photo.tif -o photo.jpg --preset best --grain 0.2
  kindred denoise night -o clean --resume --json > report.json`,
    )
    .action(denoise);
}

async function denoise(paths: string[], flags: DenoiseFlags): Promise<void> {
  await runRequest(await readRequest(paths, flags), flags);
}

/** Works through the files, says how each went, and sets the exit code. */
export async function runRequest({ files, recipe }: Request, flags: DenoiseFlags): Promise<void> {
  const engine = createEngine({ threads: flags.threads });
  const batch = engine.createBatch();
  onInterrupt(() => batch.cancel());
  const share = flags.shard ? takeShard(files, flags.shard) : files;
  const reports = await runBatch(batch, { files: share, recipe }, flags);
  await engine.close();

  const statuses = reports.map(({ status }) => status);
  const isInterrupted = statuses.includes('cancelled');
  if (reports.length !== 1 || isInterrupted) terminal.say(summarise(statuses));
  if (flags.json) terminal.printJson(reports.map((report) => ({ ...report, ...STAMP })));
  if (isInterrupted) process.exitCode = EXIT.interrupted;
  else if (statuses.includes('failed')) process.exitCode = EXIT.failed;
}

async function runBatch(
  batch: Batch,
  { files, recipe }: Request,
  { overwrite, resume }: DenoiseFlags,
): Promise<FileReport[]> {
  const ifExists = overwrite ? 'overwrite' : resume ? 'skip' : 'fail';
  let ended = 0;
  const draw = (): void =>
    terminal.showProgress(batch.progress(), files.length > 1 ? `${ended} of ${files.length}` : '');
  const drawing = terminal.showsProgress ? setInterval(draw, REDRAW_MILLISECONDS) : undefined;
  const reports = await Promise.all(
    files.map(async (file) => {
      const report = await batch.add({ ...file, recipe, ifExists });
      ended++;
      announce(report);
      return report;
    }),
  );
  clearInterval(drawing);
  terminal.clearProgress();
  return reports;
}

function announce({ input, output, status, error, warnings, seconds }: FileReport): void {
  if (error) terminal.say(error);
  if (status === 'done') terminal.say(`${input} → ${output} (${terminal.duration(seconds)})`);
  if (status === 'skipped') terminal.say(`${input}: already done.`);
  for (const warning of warnings) terminal.say(`${input}: ${warning}`);
}

function summarise(statuses: readonly FileReport['status'][]): string {
  const words = { done: 'cleaned', skipped: 'already done', failed: 'failed', cancelled: 'left' };
  const tally = Object.entries(words).flatMap(([kind, word]) => {
    const count = statuses.filter((status) => status === kind).length;
    return count > 0 || kind === 'done' ? [`${count} ${word}`] : [];
  });
  const summary = `${terminal.counted(statuses.length, 'file')}: ${tally.join(', ')}.`;
  if (!statuses.includes('cancelled')) return summary;
  return `Interrupted. ${summary}${statuses.length > 1 ? ' Continue with --resume.' : ''}`;
}
