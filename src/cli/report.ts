import { adviceIn } from '../core/advice.ts';
import type { FileReport, Recipe } from '../engine/index.ts';
import { counted, duration, say } from './terminal.ts';
import { STAMP } from './version.ts';
import { forTerminal } from './wording.ts';

/** Says how one file went. It names the method if that was chosen for this file. */
export function announce(report: FileReport, asked: Recipe): void {
  const { input, output, status, error, warnings, seconds, settings } = report;
  const { method } = settings;
  const taken = typeof method === 'string' && method !== asked.settings.method ? `${method}, ` : '';
  if (error) say(forTerminal(error));
  if (status === 'done') say(`${input} → ${output} (${taken}${duration(seconds)})`);
  if (status === 'skipped') say(`${input}: already done.`);
  for (const warning of warnings) say(`${input}: ${forTerminal(warning)}`);
}

export function asJson(report: FileReport): object {
  const { error, warnings } = report;
  return {
    ...report,
    error: error && forTerminal(error),
    warnings: warnings.map(forTerminal),
    advice: adviceIn([error ?? '', ...warnings]).map(({ setting, value }) => ({ setting, value })),
    ...STAMP,
  };
}

export function summarise(statuses: readonly FileReport['status'][]): string {
  const words = { done: 'cleaned', skipped: 'already done', failed: 'failed', cancelled: 'left' };
  const tally = Object.entries(words).flatMap(([kind, word]) => {
    const count = statuses.filter((status) => status === kind).length;
    return count > 0 || kind === 'done' ? [`${count} ${word}`] : [];
  });
  const summary = `${counted(statuses.length, 'file')}: ${tally.join(', ')}.`;
  if (!statuses.includes('cancelled')) return summary;
  return `Interrupted. ${summary}${statuses.length > 1 ? ' Continue with --resume.' : ''}`;
}
