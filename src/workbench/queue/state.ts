import { basename, dirname } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import { formatOfName, type Input } from '../../engine/index.ts';
import { DEFAULT_SETTINGS, isUnderWay } from '../../protocol/index.ts';
import type { Emit, Item, Recipe, Shared, Status } from '../../protocol/index.ts';

export interface Entry {
  readonly item: Item;
  readonly input: Input;
  /** `input` alone, or else every file of the stack that it begins. */
  readonly inputs: readonly Input[];
}

type About = Pick<Item, 'recipe' | 'isCopy' | 'isSavedBack'>;

/** For a file that is a result already. */
const LEAVE_AS_IT_IS: Recipe = { settings: { ...DEFAULT_SETTINGS, strength: 0 } };

/** The queue and all else that the window mirrors. It is told of every change that it did not make. */
export class State {
  private queue = new Map<number, Entry>();
  private values: Omit<Shared, 'items'>;
  private nextId = 0;
  /** Starting or cancelling a long queue changes every status at once. They go as one message. */
  private readonly unsent = new Set<number>();

  constructor(
    private readonly emit: Emit,
    remembered: Pick<Shared, 'theme' | 'recent' | 'saveChoices'>,
  ) {
    this.values = { current: null, job: null, outputFolder: null, ...remembered };
  }

  get shared(): Shared {
    return { ...this.values, items: this.entries.map(({ item }) => item) };
  }

  get entries(): Entry[] {
    return [...this.queue.values()];
  }

  change(changes: Partial<Omit<Shared, 'items'>>): void {
    this.values = { ...this.values, ...changes };
    this.emit('changed', changes);
  }

  peek(id: number | null): Entry | undefined {
    return this.queue.get(id ?? -1);
  }

  find(id: number): Entry {
    const entry = this.peek(id);
    if (!entry) throw new KindredError('That image has been closed.');
    return entry;
  }

  /** Gives its id. The window learns of it from the next `announce`. */
  add(inputs: readonly Input[], about: About): number {
    const recipe = about.isSavedBack ? LEAVE_AS_IT_IS : about.recipe;
    const entry = entryOf(inputs, { ...about, recipe, id: this.nextId++, revision: 0 });
    this.queue.set(entry.item.id, entry);
    return entry.item.id;
  }

  /** Gives a row other files. `rest` become rows of their own after it, with its settings. */
  replaceInputs(id: number, inputs: readonly Input[], rest: readonly Input[] = []): void {
    const { item } = this.find(id);
    this.queue.set(id, entryOf(inputs, { ...item, revision: item.revision + 1 }));
    if (rest.length === 0) return;
    const others = rest.map((input) => entryOf([input], { ...item, id: this.nextId++ }));
    const entries = this.entries.flatMap((entry) =>
      entry.item.id === id ? [entry, ...others] : entry,
    );
    this.queue = new Map(entries.map((entry) => [entry.item.id, entry]));
  }

  show(id: number): void {
    this.values = { ...this.values, current: this.find(id).item.id };
  }

  /**
   * Does nothing if the item has been removed meanwhile. One that was adjusted while `savedWith`
   * was being saved still has its new recipe to save.
   */
  setStatus(id: number, status: Status, savedWith?: Recipe): void {
    const entry = this.peek(id);
    if (!entry) return;
    const isStale = status.state === 'saved' && savedWith !== entry.item.recipe;
    this.update(id, { status: isStale || status.state === 'idle' ? untried(entry.input) : status });
    if (this.unsent.size === 0) setImmediate(() => this.sendStatuses());
    this.unsent.add(id);
  }

  /** A new recipe has not been saved or tried yet, so what came of the old one is forgotten. */
  adjust(ids: readonly number[], recipe: Recipe): void {
    for (const { item } of ids.flatMap((id) => this.peek(id) ?? [])) {
      this.update(item.id, { recipe });
      const { id, status } = item;
      if (status.state !== 'idle' && !isUnderWay(status)) this.setStatus(id, { state: 'idle' });
    }
  }

  /** For an item whose file, or one that its recipe names, has changed. */
  renew(id: number, { isSavedBack }: Pick<Item, 'isSavedBack'>): void {
    const entry = this.peek(id);
    if (!entry) return;
    const recipe = isSavedBack && !entry.item.isSavedBack ? LEAVE_AS_IT_IS : entry.item.recipe;
    this.update(id, {
      revision: entry.item.revision + 1,
      status: untried(entry.input),
      isSavedBack,
      recipe,
    });
    this.announce();
  }

  /** The file now holds its own result. */
  markSavedBack(id: number, status: Status): void {
    const revision = (this.peek(id)?.item.revision ?? 0) + 1;
    this.update(id, { revision, status, isSavedBack: true, recipe: LEAVE_AS_IT_IS });
    this.announce();
  }

  remove(ids: readonly number[]): void {
    const order = [...this.queue.keys()];
    const at = order.indexOf(this.values.current ?? -1);
    for (const id of ids) this.queue.delete(id);
    const nearestFirst = [...order.slice(at), ...order.slice(0, at).reverse()];
    this.announce(nearestFirst.find((id) => this.queue.has(id)) ?? null);
  }

  announce(current = this.values.current): void {
    this.values = { ...this.values, current };
    this.emit('changed', { items: this.shared.items, current });
  }

  private update(id: number, changes: Partial<Item>): void {
    const entry = this.peek(id);
    if (entry) this.queue.set(id, { ...entry, item: { ...entry.item, ...changes } });
  }

  private sendStatuses(): void {
    const items = [...this.unsent].flatMap((id) => this.peek(id)?.item ?? []);
    this.unsent.clear();
    this.emit(
      'statuses',
      items.map(({ id, status }) => [id, status]),
    );
  }
}

function entryOf(inputs: readonly Input[], about: About & Pick<Item, 'id' | 'revision'>): Entry {
  const [input] = inputs;
  const isWholeFile = inputs.length === 1 && !input.series;
  const item: Item = {
    ...about,
    name: basename(input.path),
    folder: dirname(input.path),
    series: input.series,
    fileCount: inputs.length,
    canSaveBack: !about.isCopy && isWholeFile && isWritable(input.path),
    status: untried(input),
  };
  return { item, input, inputs };
}

/** A RAW file is never replaced, though Kindred writes DNG. */
function isWritable(path: string): boolean {
  const format = formatOfName(path);
  return format !== undefined && format !== formatOfName('raw.dng');
}

export function isLive({ problem, passedOver }: Input): boolean {
  return problem === undefined && passedOver === undefined;
}

function untried({ problem, passedOver }: Input): Status {
  if (problem) return { state: 'failed', message: problem };
  return passedOver ? { state: 'passedOver', message: passedOver } : { state: 'idle' };
}
