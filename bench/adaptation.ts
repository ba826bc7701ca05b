import { check, note } from './support/report.ts';
import { psnr } from './support/scores.ts';
import { meanPsnr, runTrial } from './support/trial.ts';

const SET12 = { data: ['set12'], sigma: 25 };

/** What EPLL gains on Set12 at σ 25 when its mixture is adapted to each picture. */
export async function run(): Promise<void> {
  const generic = await runTrial(SET12, ['--method', 'epll']);
  const adapted = await runTrial(SET12, ['--method', 'em-adaptation']);
  adapted.cases.forEach(({ name, result, truth }, index) =>
    note(`${name}: gain, dB`, psnr(result, truth) - psnr(generic.cases[index].result, truth)),
  );
  note('epll: dB', meanPsnr(generic));
  check('em-adaptation: dB', meanPsnr(adapted), { atLeast: meanPsnr(generic) });
}
