import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readImage } from './support/images.ts';
import { inScratchFolder, kindred } from './support/process.ts';
import { check, note } from './support/report.ts';
import { psnr } from './support/scores.ts';

const MAKER = fileURLToPath(new URL('../bench/python/mri_slice.py', import.meta.url));

/** A real slice at 5× random sampling. The Python in KINDRED_PYTHON needs matplotlib, for its sample. */
export function run(): Promise<void> {
  return inScratchFolder(async (folder) => {
    execFileSync(process.env.KINDRED_PYTHON ?? 'python3', [MAKER, folder]);
    const truth = await readImage(join(folder, 'slice.npy'));
    const zeroFilled = psnr(await readImage(join(folder, 'zero-filled.npy')), truth);
    note('Zero filling, dB', zeroFilled);
    const gains: number[] = [];
    for (const method of ['frist', 'strollr']) {
      const output = join(folder, `${method}.tif`);
      const { cpu } = kindred(
        'reconstruct',
        join(folder, 'k-space.npy'),
        '-o',
        output,
        '--method',
        method,
      );
      gains.push(psnr(await readImage(output), truth) - zeroFilled);
      check(`${method}: dB above zero filling`, gains[gains.length - 1], { atLeast: 3 });
      note(`${method}: CPU seconds`, cpu, 0);
    }
    check('strollr: dB above frist', gains[1] - gains[0], { atLeast: 0 });
  });
}
