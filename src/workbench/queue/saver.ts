import { basename, dirname } from 'node:path';
import type { Remark } from '../../core/advice.ts';
import { KindredError } from '../../core/errors.ts';
import { outputExtension } from '../../formats/index.ts';
import {
  forWindow,
  whyNotSaveBack,
  type Emit,
  type Job,
  type Status,
} from '../../protocol/index.ts';
import {
  defaultOutput,
  describeFailure,
  formatOfName,
  planOutputs,
  type Batch,
  type Engine,
  type Progress,
} from '../../engine/index.ts';
import type { Prompts } from '../host/prompts.ts';
import type { Repairs } from '../recipes/repairs.ts';
import type { PictureCache } from '../viewing/picture-cache.ts';
import type { State } from './state.ts';

export interface Parts {
  readonly engine: Engine;
  readonly state: State;
  readonly pictures: PictureCache;
  readonly prompts: Prompts;
  readonly repairs: Repairs;
  readonly emit: Emit;
}

/** However many files are under way, so that the window is not flooded. */
const REPORT_MILLISECONDS = 250;

/** Saves one picture or the whole queue, one job at a time. */
export class Saver {
  private readonly parts: Parts;
  private job: Job | null = null;
  private batch?: Batch;
  /** One for each file that is being saved or waits its turn. */
  private readonly cancellers = new Map<number, AbortController>();
  private readonly underWay = new Map<number, Progress>();
  private running: Promise<unknown> = Promise.resolve();

  constructor(parts: Parts) {
    this.parts = parts;
  }

  async saveAs(id: number): Promise<void> {
    const { state, pictures, prompts } = this.parts;
    this.checkIdle();
    const { item, input } = state.find(id);
    const extension = await pictures.use(id, ({ document }) => outputExtension(document));
    const choice = {
      title: 'Save As',
      folder: state.shared.outputFolder ?? (item.isCopy ? undefined : dirname(input.path)),
      name: basename(defaultOutput(input.path)),
    };
    const chosen = await prompts.chooseNewFile(choice, (typed) =>
      formatOfName(typed) ? typed : typed + extension,
    );
    if (chosen) await this.savePicture(id, chosen);
  }

  async saveBack(id: number): Promise<void> {
    const { item, input } = this.parts.state.find(id);
    if (!item.canSaveBack) throw new KindredError(whyNotSaveBack(item));
    await this.savePicture(id, { path: input.path, overwrite: true });
  }

  async chooseOutputFolder(): Promise<void> {
    const { state, prompts } = this.parts;
    const [folder] = await prompts.choose({ kind: 'folder', title: 'Choose the Output Folder' });
    if (folder) state.change({ outputFolder: folder });
  }

  /** Passes over what has been saved there, or saved back, with its present settings. */
  async saveAll(overwrite: boolean): Promise<void> {
    const { state, engine, emit } = this.parts;
    this.checkIdle();
    const needsFolder = (): boolean =>
      !state.shared.outputFolder && state.shared.items.some((item) => item.isCopy);
    if (needsFolder()) await this.chooseOutputFolder();
    if (needsFolder()) return;

    const { items, outputFolder } = state.shared;
    const inputs = items.map(({ id }) => state.find(id).input);
    const plan = await planOutputs(inputs, { folder: outputFolder ?? undefined });
    if (plan.some(({ isInPlace }) => isInPlace)) {
      throw new KindredError('The results would replace originals. Choose another output folder.');
    }
    const itemAt = new Map(inputs.map(({ path }, index) => [path, items[index]]));
    const files = plan
      .map((planned) => ({ ...planned, item: itemAt.get(planned.input)! }))
      .filter(({ item: { status }, input, output }) => {
        return status.state !== 'saved' || ![input, output].includes(status.output);
      });

    const outcomes = await this.run('queue', () => {
      const batch = (this.batch = engine.createBatch());
      const ifExists = overwrite ? 'replace-ours' : 'fail';
      const saving = files.map(
        ({ item: { id, recipe, isCopy }, input, output, problem, passedOver }) =>
          this.track(id, async (options) => {
            if (!isCopy) await this.parts.prompts.admit(input);
            await this.parts.prompts.admit(output);
            const job = {
              input,
              output,
              problem,
              passedOver,
              recipe: await this.parts.repairs.forEngine(recipe),
              ifExists,
            } as const;
            const report = await batch.add(job, options);
            if (report.status !== 'done')
              throw new KindredError(report.error ?? report.warnings[0]);
            return { output, warnings: report.warnings };
          }),
      );
      return Promise.all(saving);
    });
    const failed = files.find((_, index) => outcomes[index].state === 'failed');
    emit('notice', { ...summarise(outcomes), item: failed?.item.id });
  }

  setPaused(isPaused: boolean): void {
    if (!this.batch || !this.job) return;
    if (isPaused) this.batch.pause();
    else this.batch.resume();
    this.report({ ...this.job, isPaused });
  }

  /** Resolves when the work has stopped and its temporary files are gone. */
  async cancel(ids?: readonly number[]): Promise<void> {
    for (const id of ids ?? this.cancellers.keys()) this.cancellers.get(id)?.abort();
    if (!ids) await this.running;
  }

  private async savePicture(id: number, to: { path: string; overwrite: boolean }): Promise<void> {
    const { state, pictures, prompts, emit } = this.parts;
    const { item, input } = state.find(id);
    const output = await prompts.admit(to.path);
    const status = await this.run('picture', () =>
      this.track(id, async (options) => {
        const { warnings } = await pictures.use(id, async (picture) => {
          const rendering = await picture.render(item.recipe);
          return rendering.save(output, { ...options, overwrite: to.overwrite });
        });
        return { output, warnings };
      }),
    );
    if (status.state === 'failed') throw new KindredError(status.message);
    if (status.state !== 'saved') return;
    emit('notice', { tone: 'done', text: `Saved ${basename(output)}`, details: status.warnings });
    if (output === input.path) {
      pictures.forget([id]);
      state.renew([id]);
    }
  }

  private async run<Result>(kind: Job['kind'], work: () => Promise<Result>): Promise<Result> {
    this.checkIdle();
    this.report({ kind, fraction: 0, isPaused: false });
    const reporting = setInterval(() => this.showProgress(), REPORT_MILLISECONDS);
    try {
      return await (this.running = work());
    } finally {
      clearInterval(reporting);
      this.batch = undefined;
      this.report(null);
    }
  }

  /** Shows one file's progress and outcome on its row. Never rejects. */
  private async track(
    id: number,
    save: (options: {
      signal: AbortSignal;
      onProgress: (progress: Progress) => void;
    }) => Promise<{ output: string; warnings: readonly Remark[] }>,
  ): Promise<Status> {
    const { state } = this.parts;
    const { item, input } = state.find(id);
    const canceller = new AbortController();
    this.cancellers.set(id, canceller);
    state.setStatus(id, { state: 'waiting' });
    const onProgress = (progress: Progress): void => void this.underWay.set(id, progress);
    const status = await save({ signal: canceller.signal, onProgress }).then<Status, Status>(
      ({ output, warnings }) => ({
        state: 'saved',
        output,
        warnings: warnings.map((remark) => forWindow(remark)),
      }),
      (error) =>
        canceller.signal.aborted
          ? { state: 'idle' }
          : { state: 'failed', message: forWindow(describeFailure(input.path, error)) },
    );
    this.cancellers.delete(id);
    this.underWay.delete(id);
    state.setStatus(id, status, item.recipe);
    return status;
  }

  private showProgress(): void {
    for (const [id, { fraction }] of this.underWay) {
      this.parts.state.setStatus(id, { state: 'working', fraction });
    }
    const [only] = this.underWay.values();
    if (this.job) this.report({ ...this.job, ...(this.batch?.progress() ?? only) });
  }

  private report(job: Job | null): void {
    this.job = job;
    this.parts.state.change({ job });
  }

  private checkIdle(): void {
    if (this.job) throw new KindredError('Kindred is still saving. Wait for it, or cancel it.');
  }
}

function summarise(outcomes: readonly Status[]): { tone: 'done' | 'error'; text: string } {
  const count = (state: Status['state']): number =>
    outcomes.filter((outcome) => outcome.state === state).length;
  if (outcomes.length === 0) return { tone: 'done', text: 'Every picture is saved already' };
  const parts = [
    `Saved ${count('saved')} of ${outcomes.length}`,
    count('failed') && `${count('failed')} failed`,
    count('idle') && `${count('idle')} cancelled`,
  ];
  return { tone: count('failed') ? 'error' : 'done', text: parts.filter(Boolean).join(', ') };
}
