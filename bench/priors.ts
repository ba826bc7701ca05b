import { check, note } from './support/report.ts';
import { meanPsnr, runTrial } from './support/trial.ts';

const ALONE = { 'low rank': 0, sparsity: 1 };

/** STROLLR on Set12 at σ 25, against each of its two priors alone. */
export async function run(): Promise<void> {
  const score = async (...flags: string[]): Promise<number> =>
    meanPsnr(await runTrial({ data: ['set12'], sigma: 25 }, ['--method', 'strollr', ...flags]));
  const both = await score();
  note('strollr: both priors, dB', both);
  for (const [prior, share] of Object.entries(ALONE)) {
    const alone = await score('--option', `sparsity=${share}`);
    check(`strollr: ${prior} alone, dB`, alone, { atMost: both });
  }
}
