import { Command } from 'commander';
import { createEngine, takeShard } from '../engine/index.ts';
import type { Batch, FileReport, JobCommand, Shard } from '../engine/index.ts';
import { EXIT, onInterrupt } from './exit.ts';
import { announce, asJson, summarise } from './report.ts';
import { addRequestOptions, readRequest, type Request, type RequestFlags } from './request.ts';
import * as terminal from './terminal.ts';
import { parseShard } from './values.ts';

const REDRAW_MILLISECONDS = 100;

interface JobFlags extends RequestFlags {
  readonly shard?: Shard;
}

/** `denoise`, `repair` and their like. */
export function jobCommand({ name, summary, description, examples }: JobCommand): Command {
  return addRequestOptions(new Command(name), name)
    .summary(summary)
    .description(description)
    .option('--shard <i/n>', 'only the i-th of n shares of the inputs, from 1', parseShard)
    .addHelpText('after', ['\nExamples:', ...examples].join('\n  '))
    .action(async (paths: string[], flags: JobFlags) =>
      runRequest(await readRequest(name, paths, flags), flags),
    );
}

/** Works through the files, says how each went, and sets the exit code. */
async function runRequest({ files, recipe }: Request, flags: JobFlags): Promise<void> {
  const engine = createEngine({ threads: flags.threads, ownsProcess: true });
  const batch = engine.createBatch();
  onInterrupt(() => batch.cancel());
  const share = flags.shard ? takeShard(files, flags.shard) : files;
  const reports = await runBatch(batch, { files: share, recipe }, flags);
  await engine.close();

  const statuses = reports.map(({ status }) => status);
  const isInterrupted = statuses.includes('cancelled');
  if (reports.length !== 1 || isInterrupted) terminal.say(summarise(statuses));
  if (flags.json) terminal.printJson(reports.map(asJson));
  if (isInterrupted) process.exitCode = EXIT.interrupted;
  else if (statuses.includes('failed')) process.exitCode = EXIT.failed;
}

async function runBatch(
  batch: Batch,
  { files, recipe }: Request,
  { overwrite, resume }: JobFlags,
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
      announce(report, recipe);
      return report;
    }),
  );
  clearInterval(drawing);
  terminal.clearProgress();
  return reports;
}
