import { costLimit, OWN_TARGETS, PUBLISHED } from './support/published.ts';
import { check } from './support/report.ts';
import { mean } from './support/scores.ts';
import { costOn, meanPsnr, methodFlags, runTrial } from './support/trial.ts';
import { costInput, timeYardstick, YARDSTICK_SIGMA } from './support/yardstick.ts';

/** Published against measured, and the cost, of the methods named, or else of all. */
export async function run(named: string[]): Promise<void> {
  const figures = [...PUBLISHED, ...OWN_TARGETS];
  const methods = named.length > 0 ? named : new Set(figures.map(({ method }) => method));
  const yardstick = await timeYardstick();
  for (const method of methods) {
    for (const figure of figures.filter((one) => one.method === method)) {
      const { data, only, sigma, decibels, allowance = 0.15, draws = 1, flags = [] } = figure;
      const scores: number[] = [];
      for (let seed = 1; seed <= draws; seed++) {
        const outcome = await runTrial({ seed, ...figure }, [...methodFlags(method), ...flags]);
        scores.push(meanPsnr(outcome));
      }
      const source = PUBLISHED.includes(figure) ? 'published' : 'our target';
      const label = `${method}: ${(only ?? data).join(', ')}${sigma ? `, σ ${sigma}` : ''} (${source}: ${decibels})`;
      check(label, mean(scores), {
        atLeast: decibels - allowance,
      });
    }
    check(
      `${method}: yardsticks`,
      (await costOf(method)) / yardstick,
      { atMost: costLimit(method) },
      1,
    );
  }
}

/** On a corner of the yardstick's input: one that is cut into tiles, or for a cheap method, four. */
async function costOf(method: string): Promise<number> {
  const noisy = await costInput(undefined, costLimit(method) > 100 ? 384 : 1024);
  const flags = [...methodFlags(method), '--sigma', `${YARDSTICK_SIGMA}`];
  return costOn(noisy, flags);
}
