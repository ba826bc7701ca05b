import type { Choice, Listing } from '../../protocol/index.ts';

/** Native dialogs. Every path comes from the user, so every path may be used. */
export interface Dialogs {
  /** Gives no paths if the user cancels. */
  choose(choice: Choice): Promise<string[]>;
}

/** The paths that a server was given. The page chooses among them, and is not trusted. */
export interface Served {
  /** The path with its links resolved. Throws if that is not served. It need not exist yet. */
  admit(path: string): Promise<string>;
  list(folder?: string): Promise<Listing>;
  makeFolder(path: string): Promise<void>;
}

/** What differs between the desktop and the server. */
export interface Host {
  readonly files: Dialogs | Served;
  /** By default, in the user's folder for settings. */
  readonly preferencesFile?: string;
  /** Where worker.js, painter.js, sample.jpg and renderer/ are. */
  readonly bundleFolder: string;
}
