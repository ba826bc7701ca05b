import { statSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { KindredError } from '../core/errors.ts';
import * as engine from '../engine/index.ts';
import { asUsage, UsageError } from './exit.ts';
import { settingOptions, statedIn, usageOf } from './settings.ts';
import { somePath, wholeNumber } from './values.ts';

const MOST_THREADS = 1024;

/** What every job's command takes, beside its settings. Only those that were typed are present. */
export interface RequestFlags {
  readonly output?: string;
  readonly list?: string;
  readonly recipe?: string;
  readonly overwrite?: boolean;
  readonly resume?: boolean;
  readonly threads?: number;
  readonly json?: boolean;
}

/** What is to be cleaned, and how. */
export interface Request {
  readonly files: readonly (engine.Planned & Pick<engine.BatchItem, 'others'>)[];
  readonly recipe: engine.Recipe;
}

/** `name` is that of a job's command, which `slurm` borrows. */
export function addRequestOptions(command: Command, name: string): Command {
  command.argument('[file|folder...]', 'images, folders to search, or wildcards');
  command.optionsGroup('Settings:');
  for (const option of settingOptions(name)) command.addOption(option);
  return command
    .option('--recipe <file>', 'saved settings, which the options above override', somePath)
    .optionsGroup('Files:')
    .option('--list <file>', 'more inputs, one a line; - is standard input', somePath)
    .option(
      '-o, --output <file|folder>',
      'by default NAME-denoised.EXT, beside the input',
      somePath,
    )
    .option('--overwrite', 'replace files that exist')
    .addOption(
      new Option('--resume', 'skip inputs whose result is complete').conflicts('overwrite'),
    )
    .optionsGroup('Running:')
    .option('--threads <n>', 'by default, every core allotted', wholeNumber(1, MOST_THREADS))
    .option('--json', 'report each file on standard output');
}

/** Checks all that can be checked before any work. */
export async function readRequest(
  command: string,
  paths: readonly string[],
  flags: RequestFlags,
): Promise<Request> {
  const statement = { values: statedIn(command, flags), recipe: flags.recipe, spell: usageOf };
  const recipe = await asUsage(() => engine.chooseRecipe(command, statement));
  const files = await asUsage(() => filesOf(engine.findJob(recipe.job), paths, flags));
  if (files.length > 0) return { files, recipe };
  const where = flags.list ?? paths.join(', ');
  throw new KindredError(`${where}: no pictures to clean were found. ${engine.WHAT_IS_FOUND}`);
}

async function filesOf(
  job: engine.Job,
  given: readonly string[],
  flags: RequestFlags,
): Promise<Request['files']> {
  const { list, output } = flags;
  const paths = [...given, ...(list ? await engine.readList(list) : [])];
  if (given.includes('')) throw new UsageError('An input is an empty string.');
  if (paths.length === 0) {
    throw new UsageError(
      list ? `${list}: the list is empty.` : 'Name a file or a folder to clean.',
    );
  }
  const inputs = await engine.findInputs(paths, { outputFolder: output });
  const [first, ...rest] = inputs;
  const others = job.combinesInputs && first ? rest.map(({ path }) => path) : undefined;
  const files = engine
    .planOutputs(others ? [first] : inputs, { folder: output, suffix: job.suffix })
    .map((file) => ({ ...file, others }));
  if (output === undefined || !namesFile(output, files)) return checkResumable(files, flags);
  if (files.length > 1) {
    throw new UsageError(
      `${output}: ${files.length} pictures cannot go in one file. Name a folder.`,
    );
  }
  return checkResumable(
    files.map((file) => ({ ...file, output })),
    flags,
  );
}

/** Whether `-o` means a file and not a folder. */
function namesFile(output: string, files: readonly engine.Planned[]): boolean {
  const found = statSync(output, { throwIfNoEntry: false });
  if (found?.isDirectory() || /[/\\]$/.test(output)) return false;
  if (engine.formatOfName(output)) return true;
  const { extension } = engine.splitName(output);
  const isOneFile = files.length === 1 && files[0].isNamed;
  if (!found && !(isOneFile && /^\.[a-z]\w*$/i.test(extension))) return false;
  if (isOneFile && extension === engine.splitName(files[0].output).extension) return true;
  throw new UsageError(
    found
      ? `${output}: this is neither a folder nor the name of a picture.`
      : `${output}: Kindred writes .tif, .png, .jpg, .webp and .avif. For a folder, end with "/".`,
  );
}

function checkResumable(files: engine.Planned[], { resume }: RequestFlags): engine.Planned[] {
  const inPlace = resume && files.find(({ input, output }) => engine.isSamePath(input, output));
  if (!inPlace) return files;
  throw new UsageError(
    `${inPlace.input}: --resume cannot tell an original from a result of the same name. ` +
      'Choose another output folder.',
  );
}
