import { Command, Option } from 'commander';
import { namedSpread } from '../core/restore/point-spread.ts';
import { INPAINTERS, type Inpainter, type Repair } from '../engine/index.ts';
import { runRequest } from './denoise.ts';
import { asUsage, UsageError } from './exit.ts';
import { addOutputOptions, readRequest, type RequestFlags } from './request.ts';
import { positiveNumber, somePath } from './values.ts';

interface RepairFlags extends Pick<RequestFlags, 'output' | 'overwrite' | 'resume' | 'threads'> {
  readonly mask?: string;
  readonly method?: Inpainter;
  readonly blur?: string;
  readonly sigma?: number;
  readonly jpeg?: boolean;
}

export function repairCommand(): Command {
  const command = new Command('repair')
    .summary('fill gaps, undo a known blur, or remove JPEG blocks')
    .description('Fill gaps, undo a known blur, or remove JPEG blocks: one of them at a time.')
    .argument('<file...>', 'pictures or stacks with the same fault')
    .optionsGroup('Repairs:')
    .option('--mask <image>', 'fill the pixels where this picture is not zero', somePath)
    .addOption(
      new Option('--method <id>', `how to fill them; by default ${INPAINTERS[0]}`)
        .choices(INPAINTERS)
        .conflicts(['blur', 'jpeg']),
    )
    .addOption(
      new Option('--blur <kernel>', 'undo gaussian:σ, box:n, or the blur in a picture of a point')
        .argParser(somePath)
        .conflicts(['mask', 'jpeg']),
    )
    .addOption(
      new Option('--sigma <n>', "the blurred picture's noise, in the file's units, unmeasured")
        .argParser(positiveNumber)
        .conflicts(['mask', 'jpeg']),
    )
    .addOption(new Option('--jpeg', "remove a JPEG's blocks and ringing").conflicts('mask'));
  return addOutputOptions(command)
    .addHelpText(
      'after',
      `
Examples:
  kindred repair scan.tif --mask dust.png
  kindred repair soft.tif --blur gaussian:1.6
  kindred repair old.jpg --jpeg -o old.png`,
    )
    .action(repairFiles);
}

async function repairFiles(paths: string[], flags: RepairFlags): Promise<void> {
  const { output, overwrite, resume, threads } = flags;
  const repair = await asUsage(() => repairOf(flags));
  const { files, recipe } = await readRequest(paths, { output, resume });
  const jobs = files.map((file) => ({ ...file, repair }));
  await runRequest({ files: jobs, recipe }, { overwrite, resume, threads });
}

function repairOf({ mask, method, blur, sigma, jpeg }: RepairFlags): Repair {
  if (mask !== undefined) return { kind: 'mask', mask, method };
  if (jpeg) return { kind: 'jpeg' };
  if (blur === undefined) {
    throw new UsageError('Say what to repair: --mask <image>, --blur <kernel> or --jpeg.');
  }
  // A misspelt size is a fault of the command, not of each file.
  namedSpread(blur);
  return { kind: 'blur', kernel: blur, sigma };
}
