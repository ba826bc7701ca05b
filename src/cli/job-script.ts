export interface JobArray {
  readonly tasks: number;
  /** Options of sbatch, without their dashes. Values must be plain words. */
  readonly directives: Readonly<Record<string, string | number | undefined>>;
  readonly folder: string;
  /** The program and its options. Each task adds its own `--shard`. */
  readonly command: readonly string[];
  readonly inputs: readonly string[];
}

/** A script for sbatch in which every path and option is data, whatever it contains. */
export function jobScript({ tasks, directives, folder, command, inputs }: JobArray): string {
  // Slurm reads these marks as patterns even in the folder's name, and then cannot open its logs.
  const logsItself = /[%\\]/.test(folder);
  const log = 'kindred-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID';
  const header = Object.entries({
    'job-name': 'kindred',
    array: `1-${tasks}`,
    ntasks: 1,
    output: logsItself ? '/dev/null' : 'kindred-%A-%a.out',
    error: logsItself ? '/dev/null' : 'kindred-%A-%a.log',
    ...directives,
  }).flatMap(([name, value]) => (value === undefined ? [] : [`#SBATCH --${name}=${value}`]));
  const words = [
    ...command.map(quote),
    `--shard="$SLURM_ARRAY_TASK_ID/${tasks}"`,
    '--',
    ...inputs.map(quote),
    ...(logsItself ? [`>"${log}.out" 2>"${log}.log"`] : []),
  ];
  const lines = ['#!/bin/sh', ...header, `cd ${quote(folder)} || exit 1`];
  return `${lines.join('\n')}\nexec ${words.join(' \\\n  ')}\n`;
}

/** Only a quote ends single quotes. sbatch refuses a script with CR LF, so the two are parted. */
function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''").replaceAll('\r\n', "\r''\n")}'`;
}
