import { statSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { KindredError } from '../core/errors.ts';
import type { OptionValues } from '../core/methods/contract/options.ts';
import { METHODS } from '../core/methods/registry.ts';
import { ACROSS, DEFAULT_SETTINGS, MAXIMUM, STRIPES } from '../core/denoise/settings.ts';
import type { Recipe, Settings } from '../core/denoise/settings.ts';
import * as engine from '../engine/index.ts';
import { asUsage, UsageError } from './exit.ts';
import { addMethodOption, amountUpTo, positiveNumber, somePath, wholeNumber } from './values.ts';

const MOST_THREADS = 1024;

/** The options that `denoise` and `slurm` share. Only those that were typed are present. */
export interface RequestFlags extends Partial<Omit<Settings, 'options'>> {
  readonly output?: string;
  readonly list?: string;
  readonly preset?: string;
  readonly option?: OptionValues;
  readonly recipe?: string;
  readonly overwrite?: boolean;
  readonly resume?: boolean;
  readonly threads?: number;
  readonly json?: boolean;
}

/** What is to be cleaned, and how. */
export interface Request {
  readonly files: readonly engine.Planned[];
  readonly recipe: Recipe;
}

export function addRequestOptions(command: Command): Command {
  const presets = METHODS.filter(({ kind }) => kind === 'preset').map(({ id }) => id);
  const amount = (name: keyof typeof MAXIMUM, help: string): Option =>
    new Option(
      `--${name} <0…${MAXIMUM[name]}>`,
      `${help} (default: ${DEFAULT_SETTINGS[name]})`,
    ).argParser(amountUpTo(MAXIMUM[name]));
  command
    .argument('[file|folder...]', 'pictures, folders to search, or wildcards')
    .optionsGroup('Cleaning:')
    .addOption(
      new Option('--preset <name>', `how hard to work; by default ${DEFAULT_SETTINGS.method}`)
        .choices(presets)
        .conflicts('method'),
    )
    .option('--method <id>', 'a published method in place of a preset: see "kindred methods"')
    .option('--option <name=value>', "one of the method's options; repeatable", addMethodOption)
    .option('--model <file>', "a model that you trained, in place of the method's own", somePath)
    .option('--examples <folder>', 'clean pictures, for the methods that learn from them', somePath)
    .addOption(amount('strength', 'how much noise to remove; 0 changes nothing'))
    .addOption(amount('chroma', 'the same for colour noise, on top of --strength'))
    .addOption(amount('grain', 'the share of fine grain to keep'))
    .option('--sigma <n>', "white noise of this σ in the file's units, unmeasured", positiveNumber)
    .addOption(
      new Option('--across <axis>', 'along which planes help each other; by default auto').choices(
        ACROSS,
      ),
    )
    .option('--hot-pixels', 'remove stuck pixels')
    .option('--no-hot-pixels', 'keep them, whatever the recipe says')
    .addOption(new Option('--stripes <direction>', 'remove row or column offsets').choices(STRIPES))
    .option('--recipe <file>', 'saved settings, which the options above override', somePath)
    .optionsGroup('Files:')
    .option('--list <file>', 'more inputs, one a line; - is standard input', somePath);
  return addOutputOptions(command).option('--json', 'report each file on standard output');
}

/** The options of every command that writes pictures. */
export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Files:')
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
    .option('--threads <n>', 'by default, every core allotted', wholeNumber(1, MOST_THREADS));
}

/** Checks all that can be checked before any work. */
export async function readRequest(paths: readonly string[], flags: RequestFlags): Promise<Request> {
  const recipe = await asUsage(() => recipeOf(flags));
  const files = await asUsage(() => filesOf(paths, flags));
  if (files.length > 0) return { files, recipe };
  const where = flags.list ?? paths.join(', ');
  throw new KindredError(`${where}: no pictures to clean were found. ${engine.WHAT_IS_FOUND}`);
}

function recipeOf(flags: RequestFlags): Promise<Recipe> {
  const { preset, method = preset, option: options, model, examples, recipe } = flags;
  const { sigma, strength, chroma, grain, across, hotPixels, stripes } = flags;
  const controls = { sigma, strength, chroma, grain, across, hotPixels, stripes };
  return engine.chooseRecipe({ ...controls, method, options, model, examples }, recipe);
}

async function filesOf(given: readonly string[], flags: RequestFlags): Promise<engine.Planned[]> {
  const { list, output } = flags;
  const paths = [...given, ...(list ? await engine.readList(list) : [])];
  if (given.includes('')) throw new UsageError('An input is an empty string.');
  if (paths.length === 0) {
    throw new UsageError(
      list ? `${list}: the list is empty.` : 'Name a file or a folder to clean.',
    );
  }
  const inputs = await engine.findInputs(paths, { outputFolder: output });
  const files = engine.planOutputs(inputs, { folder: output });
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
