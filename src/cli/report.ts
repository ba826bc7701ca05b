import { adviceIn } from '../core/advice.ts';
import type { FileReport, Recipe } from '../engine/index.ts';
import { counted, duration, say } from './terminal.ts';
import { STAMP } from './version.ts';
import { forTerminal } from './wording.ts';

/** Says how one file went. It names the method if that was chosen for this file. */
export function announce(report: FileReport, asked: Recipe): void {
  const { output, status, error, warnings, seconds, settings, series } = report;
  const input = series ? `${report.input}, series ${series}` : report.input;
  const method = settings?.method;
  const taken = typeof method === 'string' && method !== asked.settings.method ? `${method}, ` : '';
  if (report.passedOver) {
    const reason = warnings.map(forTerminal).join(' ');
    return say(
      reason.startsWith(report.input)
        ? `${reason} It was passed over.`
        : `${input}: passed over. ${reason}`,
    );
  }
  if (error) say(forTerminal(error) + (series ? ` (Series ${series}.)` : ''));
  if (status === 'partial')
    say(`${input}: this task's share is written. ${output} appears when the last task ends.`);
  if (status === 'done') say(`${input} → ${output} (${taken}${duration(seconds)})`);
  if (status === 'skipped')
    say(`${input}: already done${settings ? '' : ', by settings that were not recorded'}.`);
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

export function summarise(reports: readonly FileReport[], { overwrite = false }): string {
  const words = {
    done: 'cleaned',
    partial: 'shared with other tasks',
    skipped: 'already done',
    passedOver: 'passed over',
    failed: 'failed',
    cancelled: 'left',
  };
  const kinds = reports.map(({ status, passedOver }) => (passedOver ? 'passedOver' : status));
  const tally = Object.entries(words).flatMap(([kind, word]) => {
    const count = kinds.filter((each) => each === kind).length;
    return count > 0 || kind === 'done' ? [`${count} ${word}`] : [];
  });
  const summary = `${counted(reports.length, 'file')}: ${tally.join(', ')}.`;
  if (!kinds.includes('cancelled')) return summary;
  const advice = ` Continue with ${overwrite ? '--overwrite --resume' : '--resume'}.`;
  return `Interrupted. ${summary}${reports.length > 1 ? advice : ''}`;
}
