import { KindredError } from '../core/errors.ts';
import type { Command } from './commands.ts';
import { forWindow } from './wording.ts';
import type { Choice, Notice, Question, Shared, Status } from './model.ts';

/** Everything that the window is told without asking. */
export interface Events {
  changed: Partial<Shared>;
  statuses: readonly (readonly [id: number, status: Status])[];
  notice: Notice;
  /** From a native menu. */
  command: Command;
  /** Where there are no native dialogs. */
  choose: Choice;
  question: Question;
}

export type EventName = keyof Events;
export type Emit = <Name extends EventName>(event: Name, data: Events[Name]) => void;

export type FromWindow =
  | { readonly kind: 'ask'; readonly serial: number; readonly name: string; input: unknown }
  | { readonly kind: 'abort'; readonly serial: number };

export type ToWindow =
  | { readonly kind: 'answer'; readonly serial: number; readonly output?: unknown }
  | { readonly kind: 'refusal'; readonly serial: number; readonly message: string }
  | { readonly kind: 'event'; readonly event: EventName; readonly data: unknown };

/** The window's end of a transport: Electron's IPC, or a WebSocket. */
export interface Transport {
  send(message: FromWindow): void;
  listen(receive: (message: ToWindow) => void): void;
}

/** What Electron's preload script gives the page, as `window.desktop`. */
export interface DesktopBridge extends Transport {
  /** Takes files, which a page cannot forge, and not paths, which it can. */
  openDropped(files: readonly File[]): void;
}

export const IPC = { message: 'kindred:message', dropped: 'kindred:dropped' } as const;

export function messageOf(error: unknown): string {
  if (error instanceof KindredError) return forWindow(error.remark);
  return error instanceof Error ? error.message : String(error);
}
