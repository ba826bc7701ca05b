import { lstat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import { replacing } from '../../protocol/index.ts';
import type { Choice, Emit, Input, Listing, Question } from '../../protocol/index.ts';
import type { Dialogs, Served } from './host.ts';

/** Asks the user: for files in native dialogs if there are any, and for all else in the page. */
export class Prompts {
  private answer?: (paths: string[]) => void;
  private confirmation?: (isConfirmed: boolean) => void;

  constructor(
    private readonly files: Dialogs | Served,
    private readonly emit: Emit,
    private readonly lastOpened: () => string | undefined,
  ) {}

  async choose(asked: Choice): Promise<string[]> {
    const choice = { ...asked, folder: asked.folder ?? (await this.lastFolder()) };
    if ('choose' in this.files) return this.files.choose(choice);
    this.dismiss();
    const paths = await new Promise<string[]>((resolve) => {
      this.answer = resolve;
      this.emit('choose', choice);
    });
    return Promise.all(paths.map((path) => this.admit(path)));
  }

  /**
   * `complete` adds an extension where one is missing. The dialog has asked about replacing the
   * name as typed, so the completed one is asked about here.
   */
  async chooseNewFile(
    choice: Omit<Choice, 'kind'>,
    complete: (typed: string) => string,
  ): Promise<{ path: string; overwrite: boolean } | undefined> {
    const [typed] = await this.choose({ ...choice, kind: 'new file' });
    if (!typed) return undefined;
    const path = await this.admit(complete(typed));
    const overwrite = await lstat(path).then(Boolean, () => false);
    const isAgreed =
      !overwrite || complete(typed) === typed || (await this.confirm(replacing(basename(path))));
    return isAgreed ? { path, overwrite } : undefined;
  }

  confirm(question: Question): Promise<boolean> {
    this.settleQuestion(false);
    return new Promise((resolve) => {
      this.confirmation = resolve;
      this.emit('question', question);
    });
  }

  settleQuestion(isConfirmed: boolean): void {
    this.confirmation?.(isConfirmed);
    this.confirmation = undefined;
  }

  /** The page's answer. A new file comes as its folder and a name. */
  settle({ paths, name }: Input<'chosen'>): void {
    this.answer?.(name === undefined ? paths : paths.map((folder) => join(folder, name)));
    this.answer = undefined;
  }

  dismiss(): void {
    this.settle({ paths: [] });
    this.settleQuestion(false);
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

  async makeFolder({ within, name }: Input<'makeFolder'>): Promise<string> {
    if (!('makeFolder' in this.files)) throw new KindredError('Make the folder in the dialog.');
    await this.files.makeFolder(join(within, name));
    return join(within, name);
  }

  list(folder?: string): Promise<Listing> {
    return 'list' in this.files
      ? this.files.list(folder)
      : Promise.resolve({ entries: [], isTop: true });
  }

  /** Dialogs start beside what was opened last. Electron would start in Downloads every time. */
  private async lastFolder(): Promise<string | undefined> {
    const last = this.lastOpened();
    return last && this.admit(dirname(last)).catch(() => undefined);
  }
}
