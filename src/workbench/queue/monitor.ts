import { lstat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Snapshot } from '../../engine/files/version.ts';
import { mapAtOnce } from '../../engine/workers/waiting.ts';
import { isFinished } from '../../protocol/index.ts';
import type { Parts } from './parts.ts';
import { planQueue, type Row } from './plan.ts';
import { holdsOwnResult, recipeFor } from './reading.ts';
import type { Entry } from './state.ts';

/** So that a long queue on a slow disk is looked over a part at a time. */
const ROWS_AT_A_TIME = 200;

/** Keeps the window true to the disk, which other programs change too. */
export class Monitor {
  /** For each saved row: its result and what went into it, as they were then. */
  private readonly results = new Map<number, Snapshot>();
  /** The files of the image on view. They are watched even if they could not be read. */
  private onView = { key: '', files: new Map<string, Snapshot>() };
  private refreshing?: Promise<void>;
  private recalling = new AbortController();

  constructor(private readonly parts: Parts) {}

  /** A save checks its own files, so this does nothing during one. */
  refresh(): Promise<void> {
    if (this.parts.state.shared.job) return Promise.resolve();
    return (this.refreshing ??= this.checkPictures()
      .then(() => this.checkResults(ROWS_AT_A_TIME))
      .finally(() => (this.refreshing = undefined)));
  }

  async reload(id: number): Promise<void> {
    const { state, pictures } = this.parts;
    const entry = state.peek(id);
    if (!entry) return;
    const isSavedBack = await holdsOwnResult(entry.input.path);
    pictures.forget([id]);
    state.renew(id, { isSavedBack });
  }

  /** To be called before a row is marked as saved. */
  async watchResult({ item, inputs }: Entry, outputs: readonly string[]): Promise<void> {
    const paths = [
      ...outputs,
      ...inputs.map(({ path }) => path),
      ...this.parts.repairs.filesOf(item.recipe),
    ];
    this.results.set(item.id, await Snapshot.take(paths[0], paths));
  }

  /** A row is saved no longer once its result has gone or changed, or its source has. */
  async checkResults(most = Infinity): Promise<void> {
    const { state } = this.parts;
    await mapAtOnce([...this.results].slice(0, most), async ([id, snapshot]) => {
      const hasChanged = await snapshot.hasChanged();
      if (this.results.get(id) !== snapshot) return;
      this.results.delete(id);
      if (state.peek(id)?.item.status.state !== 'saved') return;
      if (hasChanged) state.setStatus(id, { state: 'idle' });
      // At the back, so that the others have their turn.
      else this.results.set(id, snapshot);
    });
  }

  /** What came of saving to one folder says nothing of another. */
  setOutputFolder(outputFolder: string | null): void {
    const { state } = this.parts;
    if (outputFolder === state.shared.outputFolder) return;
    state.change({ outputFolder });
    for (const { item } of state.entries) {
      if (item.status.state !== 'idle' && !isFinished(item))
        state.setStatus(item.id, { state: 'idle' });
    }
    this.recallResults();
  }

  /** In the background, marks the rows whose results an earlier run has left in place. */
  recallResults(): void {
    this.stop();
    const { signal } = (this.recalling = new AbortController());
    const recallAll = async (): Promise<void> => {
      for (const row of await planQueue(this.parts)) {
        if (signal.aborted) return;
        // Whatever is wrong with a file is told when it is shown or saved.
        await this.recall(row, signal).catch(() => {});
      }
    };
    recallAll().catch(() => {});
  }

  stop(): void {
    this.recalling.abort();
  }

  private async recall(row: Row, signal: AbortSignal): Promise<void> {
    const { state, engine, prompts } = this.parts;
    const { item, plans } = row;
    const [{ input, output, series, problem }] = plans;
    const isIdle = (): boolean => state.peek(item.id)?.item.status.state === 'idle';
    if (problem || item.isCopy || plans.length > 1 || !isIdle()) return;
    await lstat(output);
    await Promise.all([prompts.admit(input), prompts.admit(output)]);
    const recipe = await recipeFor(this.parts, item, signal);
    const found = await engine.examineResult({ input, output, series, recipe });
    if (found.state !== 'current' || !found.record) return;
    await this.watchResult(row, [output]);
    if (signal.aborted || !isIdle()) return;
    state.setStatus(item.id, { state: 'saved', output, warnings: [] }, item.recipe);
  }

  private async checkPictures(): Promise<void> {
    const { state, pictures, emit } = this.parts;
    const revisions = new Map(state.entries.map(({ item }) => [item.id, item.revision]));
    const [outdated, onView] = await Promise.all([pictures.outdated(), this.changedOnView()]);
    for (const id of new Set([...outdated, ...(onView ? [onView.id] : [])])) {
      const item = state.peek(id)?.item;
      if (!item || item.revision !== revisions.get(id) || state.shared.job) continue;
      await this.reload(id);
      if (id !== state.shared.current) continue;
      const name = onView ? basename(onView.path) : item.name;
      emit('notice', { tone: 'done', text: `${name} has changed, and was read again` });
    }
  }

  private async changedOnView(): Promise<{ id: number; path: string } | undefined> {
    const { state, repairs } = this.parts;
    const entry = state.peek(state.shared.current);
    if (!entry) return undefined;
    const { id, revision, recipe } = entry.item;
    const key = `${id} ${revision}`;
    if (this.onView.key !== key) this.onView = { key, files: new Map() };
    const { files } = this.onView;
    for (const path of [entry.input.path, ...repairs.filesOf(recipe)]) {
      const snapshot = files.get(path);
      const set = path === entry.input.path ? entry.input.stack?.files : undefined;
      if (!snapshot) files.set(path, await Snapshot.take(path, set));
      else if (await snapshot.hasChanged()) return { id, path };
    }
    return undefined;
  }
}
