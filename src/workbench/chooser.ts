import { join } from 'node:path';
import type { Choice, Emit, Input, Listing } from '../protocol/index.ts';
import type { Dialogs, Served } from './host.ts';

/** Lets the user name files: in native dialogs if there are any, and in the page if not. */
export class Chooser {
  private readonly files: Dialogs | Served;
  private readonly emit: Emit;
  private answer?: (paths: string[]) => void;

  constructor(files: Dialogs | Served, emit: Emit) {
    this.files = files;
    this.emit = emit;
  }

  async choose(choice: Choice): Promise<string[]> {
    if ('choose' in this.files) return this.files.choose(choice);
    this.dismiss();
    const paths = await new Promise<string[]>((resolve) => {
      this.answer = resolve;
      this.emit('choose', choice);
    });
    return Promise.all(paths.map((path) => this.admit(path)));
  }

  /** The page's answer. A new file comes as its folder and a name. */
  settle({ paths, name }: Input<'chosen'>): void {
    this.answer?.(name === undefined ? paths : paths.map((folder) => join(folder, name)));
    this.answer = undefined;
  }

  dismiss(): void {
    this.settle({ paths: [] });
  }

  /** To be called just before a path is used, since links can change. */
  admit(path: string): Promise<string> {
    return 'admit' in this.files ? this.files.admit(path) : Promise.resolve(path);
  }

  /** Those of `paths` that may be used. */
  async admitted<Path>(paths: readonly Path[], pathOf: (path: Path) => string): Promise<Path[]> {
    const verdicts = await Promise.allSettled(paths.map((path) => this.admit(pathOf(path))));
    return paths.filter((_, index) => verdicts[index].status === 'fulfilled');
  }

  list(folder?: string): Promise<Listing> {
    return 'list' in this.files
      ? this.files.list(folder)
      : Promise.resolve({ entries: [], isTop: true });
  }
}
