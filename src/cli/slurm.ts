import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, Option } from 'commander';
import { KindredError } from '../core/errors.ts';
import type { SettingValue } from '../core/settings/spec.ts';
import { fileKey, isPictureName, writeFileAtomically } from '../engine/index.ts';
import { UsageError } from './exit.ts';
import { jobScript } from './job-script.ts';
import { addRequestOptions, readRequest, type RequestFlags } from './request.ts';
import { counted, say } from './terminal.ts';
import { matching, somePath, wholeNumber } from './values.ts';
import { dashed } from './wording.ts';

const MOST_TASKS = 100_000;
/** Slurm's default. Tasks are numbered from 1, and must stay below it. */
const USUAL_ARRAY_SIZE = 1001;
const PATIENCE_MILLISECONDS = 5000;
const CLI = fileURLToPath(new URL('cli.js', import.meta.url));
/** In the installed app, Node is Electron in another mode. */
const NODE = [
  ...(process.versions.electron ? ['env', 'ELECTRON_RUN_AS_NODE=1'] : []),
  process.execPath,
];

interface SlurmFlags extends RequestFlags {
  readonly tasks: number;
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly mem?: string;
  readonly script?: string;
  readonly dryRun?: boolean;
}

export function slurmCommand(): Command {
  const name = matching(/^[\w.,@+-]+$/, 'a name of letters, digits and . , @ + - _');
  const time = matching(/^(\d+-)?\d+(:\d+){0,2}$/, 'minutes, H:M:S or D-H:M:S, such as 2:00:00');
  const size = matching(/^\d+([KMGT]B?)?$/i, 'a size, such as 800M or 4G');
  const tasks = new Option('--tasks <n>', 'how many tasks share the files');
  const command = new Command('slurm')
    .summary('clean a batch on a Slurm cluster')
    .description(
      'Write and submit a job array that runs "kindred denoise" with these arguments. ' +
        "--threads is the cores of each task. Prints the job's id on standard output.",
    )
    .optionsGroup('Slurm:')
    .addOption(tasks.argParser(wholeNumber(1, MOST_TASKS)).makeOptionMandatory())
    .option('--partition <name>', 'passed to Slurm', name)
    .option('--account <name>', 'passed to Slurm', name)
    .option('--time <limit>', 'for each task, such as 2:00:00', time)
    .option('--memory, --mem <size>', 'for each task, such as 4G', size)
    .option('--script <file>', 'where to write it; by default kindred-DATE-TIME.sh', somePath)
    .option('--dry-run', 'write the script, print its name, and submit nothing');
  return addRequestOptions(command, 'denoise').action(submitArray);
}

async function submitArray(inputs: string[], flags: SlurmFlags): Promise<void> {
  const { tasks: asked, partition, account, time, mem, script, dryRun, ...request } = flags;
  if (request.list === '-')
    throw new UsageError('Tasks cannot read standard input. Save the list.');
  const { files, alsoRead } = await readRequest('denoise', inputs, request);
  const path = script ?? `kindred-${new Date().toISOString().replace(/[-:Z]/g, '')}.sh`;
  await refuseAsScript(path, [...files.map(({ input }) => input), ...alsoRead]);
  const tasks = dryRun && asked < USUAL_ARRAY_SIZE ? asked : allowedTasks(asked);
  const text = jobScript({
    tasks,
    directives: { 'cpus-per-task': request.threads, partition, account, time, mem },
    folder: process.cwd(),
    command: [...NODE, CLI, 'denoise', '--restartable', ...toArguments(request)],
    inputs,
  });
  await writeFileAtomically(path, text, { overwrite: request.overwrite });
  if (dryRun) return console.log(path);

  const job = submit(path);
  say(`Job ${job}: ${counted(files.length, 'file')} in ${counted(tasks, 'task')}, from ${path}.`);
  say(`Messages go to kindred-${job}-TASK.log. To follow it: squeue --job ${job}`);
  console.log(job);
}

async function refuseAsScript(path: string, read: readonly string[]): Promise<void> {
  const refusal = new UsageError(
    `${path}: the script cannot take the name of an image or an input. Nothing was written.`,
  );
  if (isPictureName(path)) throw refusal;
  if (!existsSync(path)) return;
  const key = await fileKey(path);
  for (const input of read) if ((await fileKey(input)) === key) throw refusal;
}

/** Fewer tasks do the same work, where a larger array would be refused. */
function allowedTasks(asked: number): number {
  const { stdout } = spawnSync('scontrol', ['show', 'config'], {
    encoding: 'utf8',
    timeout: PATIENCE_MILLISECONDS,
  });
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(stdout ?? '')?.[1] ?? USUAL_ARRAY_SIZE);
  if (size < 2) throw new KindredError('This cluster allows no job arrays (MaxArraySize).');
  if (asked < size) return asked;
  say(
    `Slurm's MaxArraySize of ${size} allows ${counted(size - 1, 'task')}, so those share the files.`,
  );
  return size - 1;
}

/** The options again, as they were typed. */
function toArguments(flags: object): string[] {
  return Object.entries(flags).flatMap(([key, value]: [string, SettingValue]) => {
    const name = dashed(key);
    if (typeof value === 'boolean') return value ? `--${name}` : `--no-${name}`;
    if (typeof value !== 'object') return `--${name}=${value}`;
    return Object.entries(value).map((pair) => `--${name}=${pair.join('=')}`);
  });
}

/** Returns the job's id. */
function submit(script: string): string {
  const { error, status, stdout, stderr } = spawnSync('sbatch', ['--parsable', resolve(script)], {
    encoding: 'utf8',
  });
  if (error) {
    const advice = "Run this on the cluster's login node.";
    throw new KindredError(`${script}: not submitted, since sbatch cannot be run here. ${advice}`);
  }
  const remarks = stderr.trim().replaceAll('\n', ' ');
  if (status !== 0) throw new KindredError(`${script}: Slurm refused the job. ${remarks}`);
  if (remarks) say(remarks);
  // In a federation, the cluster's name follows a semicolon.
  return /^\d+(?=;|$)/m.exec(stdout)?.[0] ?? stdout.trim();
}
