import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import {
  type FileStack,
  labelPicture,
  type OpenStack,
  type Picture,
  writeFileAtomically,
} from '../../formats/index.ts';
import { Document, readingOf } from '../document.ts';
import { isSameFile } from '../files/identity.ts';
import { Snapshot } from '../files/version.ts';
import type { Recipe } from '../jobs/job.ts';
import { Ingredients } from '../results/provenance.ts';
import type { Rendering } from '../results/rendering.ts';
import type { SaveOptions } from '../results/saving.ts';
import { type Services, Source } from '../sources/source.ts';
import type { Watching } from '../tiling/progress.ts';
import { abortable, onAbort, Semaphore, type Turn } from '../workers/waiting.ts';
import { type BatchItem, deliver, type Outcome } from './item.ts';
import { Latch, StackPass } from './stack-pass.ts';

/** So many of a stack's files are looked at side by side. */
const FILES_AT_ONCE = 8;

/** What a batch lends to a stack. Each wait gives the way to release what was taken. */
export interface Lender {
  readonly services: Services;
  takeTurn(turn: Turn): Promise<() => void>;
  takeMemory(turn: Turn, bytes: number): Promise<() => void>;
}

interface Opened extends OpenStack {
  readonly document: Document;
  readonly snapshot: Snapshot;
}

/**
 * The files of one stack that were added to a batch together. Each is an item with its own result,
 * record and report. Those that have to be made share one pass over the stack.
 */
export class StackRun {
  private readonly pass = new StackPass();
  private readonly looking = new Semaphore(FILES_AT_ONCE);
  private readonly opened = new Latch<Opened | undefined>();
  private readonly decisions: Promise<void>[] = [];
  private readonly stop = new AbortController();
  private readonly taken: (() => void)[] = [];
  private companion?: Promise<void>;
  private uncancelled = 0;
  private lastEnd = performance.now();

  constructor(
    private readonly lender: Lender,
    private readonly stack: FileStack,
    private readonly recipe: Recipe,
  ) {}

  /** Nothing, for a file that does not fit the stack, and is to be cleaned alone. */
  async add(item: BatchItem, turn: Turn & Watching): Promise<Outcome | undefined> {
    const decided = new Latch();
    this.decisions.push(decided.promise);
    this.uncancelled++;
    const stopListening = onAbort(
      turn.signal,
      () => --this.uncancelled === 0 && this.stop.abort(turn.signal?.reason),
    );
    try {
      const opened = await abortable(this.opened.promise, turn.signal);
      if (!opened?.members.has(item.input)) return undefined;
      const release = await this.looking.acquire({ signal: turn.signal });
      void decided.promise.then(release);
      const outcome = await this.make(item, opened, turn, decided.open);
      await (this.companion ??= this.copyCompanion(item));
      const since = this.lastEnd;
      return { ...outcome, seconds: ((this.lastEnd = performance.now()) - since) / 1000 };
    } finally {
      decided.open();
      stopListening();
    }
  }

  /** Once every file has been added. It never rejects. */
  async run({ rank, gate }: Turn): Promise<void> {
    const turn = { rank, gate, signal: this.stop.signal };
    const opened = await this.open(turn).catch(this.opened.fail);
    this.opened.open(opened ?? undefined);
    await Promise.all(this.decisions);
    const close = (): Promise<void> => opened?.document.close() ?? Promise.resolve();
    const render = async (): Promise<Rendering> => {
      const rendering = await opened!.document.render(this.recipe);
      this.taken.push(await this.lender.takeMemory(turn, rendering.bytesAtOnce));
      return rendering;
    };
    if (this.pass.isWanted) await this.pass.run(render, turn, () => opened!.picture.close());
    await close().catch(() => {});
    for (const release of this.taken) release();
  }

  private async open(turn: Turn): Promise<Opened | undefined> {
    const { lender, stack } = this;
    this.taken.push(await lender.takeTurn(turn));
    this.lastEnd = performance.now();
    const snapshot = (await Snapshot.take(stack.files[0], stack.files)).settled();
    const opened = await stack.open(turn.signal);
    if (!opened) return undefined;
    const picture = await labelPicture(opened.picture, readingOf(this.recipe).axes).catch(
      async (error: unknown) => {
        await opened.picture.close();
        throw error;
      },
    );
    return { ...opened, snapshot, document: new Document(lender.services, picture, 0) };
  }

  private async make(
    item: BatchItem,
    opened: Opened,
    turn: Turn & Watching,
    onAsked: () => void,
  ): Promise<Outcome> {
    const { input, output, setNames } = item;
    const member = opened.members.get(input)!;
    let close = (): Promise<void> => Promise.resolve();
    // Only its layout is needed until its turn comes, and thousands cannot be kept open.
    const standIn: Picture = {
      path: input,
      series: { index: 0, count: 1 },
      layout: member.layout,
      metadata: opened.picture.metadata,
      origin: opened.picture.origin,
      readPlane: (index) => opened.picture.readPlane(member.planes[index] ?? 0),
      close: () => close(),
    };
    const source = new Source(this.lender.services, standIn, 0, [await Snapshot.take(input)]);
    const isInPlace = await isSameFile(input, output);
    // Files that replace their originals change the stack, which must not make them stale.
    const stack = isInPlace ? [] : [{ snapshots: [opened.snapshot] }];
    const ingredients = await Ingredients.gather(source, item.recipe, stack);
    const file = {
      ...member,
      ingredients,
      isInPlace,
      onOpen: (closing: typeof close) => void (close = closing),
    };
    const save = (path: string, options: SaveOptions & Turn = {}): ReturnType<Rendering['save']> =>
      this.pass.save(file, path, { ...options, setNames }, onAsked);
    return deliver(item, { ingredients, render: () => Promise.resolve({ save }) }, turn).finally(
      () => source.close(),
    );
  }

  /** A set's description may be a file of its own, without which the results have no axes. */
  private async copyCompanion({ output, setNames, ifExists }: BatchItem): Promise<void> {
    const { companion } = this.stack;
    const name = companion && setNames?.get(basename(companion.path));
    if (!companion || !setNames || !name) return;
    const [path, content] = [join(dirname(output), name), companion.contentFor(setNames)];
    const isThere = (): Promise<boolean> =>
      readFile(path).then(
        (bytes) => bytes.equals(content),
        () => false,
      );
    if (await isThere()) return;
    const overwrite = ifExists === 'overwrite' && !(await isSameFile(path, companion.path));
    await writeFileAtomically(path, content, {
      overwrite,
      privacy: await stat(companion.path),
    }).catch(async (error: unknown) => {
      // Another stack of the set may have written it meanwhile.
      if (!(await isThere())) throw error;
    });
  }
}
