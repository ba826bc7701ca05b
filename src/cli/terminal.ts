import type { Progress } from '../engine/index.ts';

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

export const showsProgress = process.stderr.isTTY && process.env.TERM !== 'dumb';

/** Names and descriptions come from files, and must not drive the terminal or break a line. */
function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (mark) => `\\x${mark.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** One line on standard error, in place of the progress bar. */
export function say(message: string): void {
  clearProgress();
  process.stderr.write(`${printable(message)}\n`);
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, undefined, 2));
}

/** Two columns on standard output. */
export function printTable(rows: readonly (readonly [string, string])[]): void {
  const width = Math.max(...rows.map(([label]) => label.length));
  for (const [label, text] of rows) console.log(printable(`${label.padEnd(width)}  ${text}`));
}

export function showProgress({ fraction, secondsLeft }: Progress, note: string): void {
  const bar = '█'.repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const left = secondsLeft === undefined ? '' : `${duration(Math.ceil(secondsLeft))} left`;
  const line = [bar, `${Math.floor(fraction * 100)}%`, note, left].filter(Boolean).join('  ');
  // A line that wraps could not be drawn over.
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

export function clearProgress(): void {
  if (showsProgress) process.stderr.write(CLEAR_LINE);
}

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${Number(seconds.toFixed(seconds < 10 ? 1 : 0))} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  if (minutes < 60) return `${minutes} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
