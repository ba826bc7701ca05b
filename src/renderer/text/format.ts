import type { Item } from '../../protocol/index.ts';

/** Whole values in full, and others to four figures. */
export function formatValue(value: number): string {
  const isWhole = Number.isInteger(value) || Math.abs(value) >= 1000;
  return String(isWhole ? Math.round(value) : Number(value.toPrecision(4)));
}

export function formatPercent(fraction: number): string {
  return `${Math.round(100 * fraction)}%`;
}

/** A setting is shown as it is, though a recipe may put it between a slider's steps. */
export function formatAmount(fraction: number): string {
  return `${formatValue(100 * fraction)}%`;
}

/** A rough time, such as the time left. */
export function formatDuration(seconds: number): string {
  if (seconds < 1) return `${Math.round(1000 * seconds)} ms`;
  if (seconds < 90) return `${Number(seconds.toPrecision(2))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A frame's place in time, to the millisecond, so that no two frames read alike. */
export function formatElapsed(seconds: number): string {
  if (seconds > 0 && seconds < 1) return `${formatValue(1000 * seconds)} ms`;
  const milliseconds = Math.round(1000 * seconds);
  const parts = {
    h: Math.floor(milliseconds / 3_600_000),
    min: Math.floor(milliseconds / 60_000) % 60,
    s: (milliseconds % 60_000) / 1000,
  };
  const stated = Object.entries(parts).filter(([, count]) => count > 0);
  return stated.map(([unit, count]) => `${count} ${unit}`).join(' ') || '0 s';
}

export function formatTimeLeft(seconds?: number): string | undefined {
  return seconds ? `${formatDuration(Math.ceil(seconds))} left` : undefined;
}

export function formatLength(length: number, unit: string): string {
  return `${formatValue(length)} ${formatUnit(unit)}`;
}

export function formatUnit(unit: string): string {
  return /^(microns?|um)$/.test(unit) ? 'µm' : unit;
}

export function nameOf(path: string): string {
  return path.split(/[/\\]/).findLast(Boolean) ?? path;
}

/** An error begins with its file's path, which is not needed beside the file's name. */
export function withoutPath(message: string, name: string): string {
  const at = message.indexOf(`${name}: `);
  if (at < 0) return message;
  const rest = message.slice(at + name.length + 2);
  return rest.charAt(0).toUpperCase() + rest.slice(1);
}

/** What a row is of its file or files, where it is not simply the one. */
export function describePart({ series, fileCount }: Item): string | undefined {
  if (!series) return fileCount > 1 ? `${fileCount} files` : undefined;
  const number = `Series ${series.index + 1} of ${series.count}`;
  return series.name ? `${number}: ${series.name}` : number;
}
