import { Command, Option } from 'commander';
import { createEngine, takeShard } from '../engine/index.ts';
import type { Batch, BatchItem, FileReport, JobCommand, Shard } from '../engine/index.ts';
import { EXIT, exitWhenPrinted, onInterrupt } from './exit.ts';
import { announce, asJson, summarise } from './report.ts';
import { addRequestOptions, readRequest, type Request, type RequestFlags } from './request.ts';
import * as terminal from './terminal.ts';
import { parseShard } from './values.ts';

const REDRAW_MILLISECONDS = 100;

interface JobFlags extends RequestFlags {
  readonly shard?: Shard;
  /** For a script that Slurm may start again from its top. */
  readonly restartable?: boolean;
}

/** `denoise`, `repair` and their like. */
export function jobCommand({ name, summary, description, examples }: JobCommand): Command {
  return addRequestOptions(new Command(name), name)
    .summary(summary)
    .description(description)
    .option('--shard <i/n>', 'only the i-th of n shares of the inputs, from 1', parseShard)
    .addOption(new Option('--restartable').hideHelp())
    .addHelpText('after', ['\nExamples:', ...examples].join('\n  '))
    .action(async (paths: string[], flags: JobFlags) =>
      runRequest(await readRequest(name, paths, flags), flags),
    );
}

/** Works through the files, says how each went, and sets the exit code. */
async function runRequest(request: Request, flags: JobFlags): Promise<void> {
  const engine = createEngine({ threads: flags.threads, ownsProcess: true });
  const batch = engine.createBatch();
  onInterrupt(() => batch.cancel());
  const reports = await runBatch(batch, itemsOf(request, flags));

  const statuses = reports.map(({ status }) => status);
  const isInterrupted = statuses.includes('cancelled');
  if (reports.length !== 1 || isInterrupted) terminal.say(summarise(reports, flags));
  if (flags.json) terminal.printJson(reports.map(asJson));
  if (isInterrupted) process.exitCode = EXIT.interrupted;
  else if (statuses.includes('failed')) process.exitCode = EXIT.failed;
  if (isInterrupted) exitWhenPrinted();
  else await engine.close();
}

export function itemsOf({ files, recipe }: Request, flags: JobFlags): BatchItem[] {
  const { shard, overwrite, resume, restartable, keepDate, copySidecar } = flags;
  const ifExists = overwrite ? 'overwrite' : resume ? 'skip' : 'fail';
  const choices = {
    recipe,
    ifExists,
    skipsCurrent: resume || restartable,
    keepDate,
    copySidecar,
  } as const;
  return (shard ? takeShard(files, shard) : files).map((file) => ({ ...file, ...choices }));
}

async function runBatch(batch: Batch, items: readonly BatchItem[]): Promise<FileReport[]> {
  let ended = 0;
  const draw = (): void =>
    terminal.showProgress(batch.progress(), items.length > 1 ? `${ended} of ${items.length}` : '');
  const drawing = terminal.showsProgress ? setInterval(draw, REDRAW_MILLISECONDS) : undefined;
  const reports = await Promise.all(
    items.map(async (item) => {
      const report = await batch.add(item);
      ended++;
      announce(report, item.recipe);
      return report;
    }),
  );
  clearInterval(drawing);
  terminal.clearProgress();
  return reports;
}
