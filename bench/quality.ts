import { Command } from 'commander';
import { mean, psnr, ssim } from './support/scores.ts';
import { methodFlags, runTrial, type Trial } from './support/trial.ts';
import { timeYardstick } from './support/yardstick.ts';

type Options = Trial & { method: string; cost: boolean };

/** PSNR, SSIM and cost of any method on any pictures. */
export async function run(args: string[]): Promise<void> {
  const list = (text: string): string[] => text.split(',');
  const command = new Command('npm run bench --')
    .argument('[flags...]', 'after another --, more flags for kindred denoise')
    .option('--method <id>', 'a preset or a method', 'balanced')
    .option('--data <paths>', 'folders or files, with commas between', list, ['set12'])
    .option('--only <names>', 'only the pictures of these names', list)
    .option('--sigma <n>', 'the noise to add to clean pictures', Number, 25)
    .option('--measured', 'let Kindred measure the noise')
    .option('--clipped', 'round and clip the noisy pictures to 8 bits')
    .option('--seed <n>', 'another draw of the noise', Number)
    .option('--no-cost', 'leave out the yardstick, which needs ffmpeg')
    .parse(args, { from: 'user' });
  const options = command.opts<Options>();

  const { cases, cost } = await runTrial(options, [
    ...methodFlags(options.method),
    ...command.args,
  ]);
  const rows = cases.map(({ name, noisy, result, truth }) => ({
    name,
    scores: [psnr(noisy, truth), psnr(result, truth), ssim(result, truth)],
  }));
  rows.push({
    name: 'mean',
    scores: [0, 1, 2].map((i) => mean(rows.map(({ scores }) => scores[i]))),
  });

  console.log(`${options.method.padEnd(32)}noisy dB      dB    SSIM`);
  for (const { name, scores } of rows) {
    const cells = scores.map((score, i) => score.toFixed(i < 2 ? 2 : 4).padStart(8));
    console.log(name.padEnd(32) + cells.join(''));
  }
  const yardsticks = options.cost
    ? `, ${(cost / (await timeYardstick())).toFixed(2)} yardsticks`
    : '';
  console.log(`cost: ${(cost * 1e6).toFixed(2)} CPU µs a pixel${yardsticks}, start-up included`);
}
