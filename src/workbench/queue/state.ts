import { basename, dirname } from 'node:path';
import { KindredError } from '../../core/errors.ts';
import { isUnderWay } from '../../protocol/index.ts';
import type { Emit, Item, Recipe, Shared, Status } from '../../protocol/index.ts';
import { formatOfName, type Input } from '../../engine/index.ts';

/** The queue and all else that the window mirrors. It is told of every change that it did not make. */
export class State {
  private readonly emit: Emit;
  private readonly entries = new Map<number, { item: Item; input: Input }>();
  private values: Omit<Shared, 'items'>;
  private nextId = 0;
  /** Starting or cancelling a long queue changes every status at once. They go as one message. */
  private readonly unsent = new Set<number>();

  constructor(emit: Emit, remembered: Pick<Shared, 'theme' | 'recent'>) {
    this.emit = emit;
    this.values = { current: null, job: null, outputFolder: null, ...remembered };
  }

  get shared(): Shared {
    return { ...this.values, items: [...this.entries.values()].map(({ item }) => item) };
  }

  change(changes: Partial<Omit<Shared, 'items'>>): void {
    this.values = { ...this.values, ...changes };
    this.emit('changed', changes);
  }

  find(id: number): { readonly item: Item; readonly input: Input } {
    const entry = this.entries.get(id);
    if (!entry) throw new KindredError('That picture has been closed.');
    return entry;
  }

  /** Adds files and shows the first. Gives the ids of those that were there, and are at rest. */
  add(inputs: readonly Input[], { recipe, isCopy }: { recipe: Recipe; isCopy: boolean }): number[] {
    const known = new Map([...this.entries.values()].map(({ input, item }) => [input.path, item]));
    const again = inputs.flatMap(({ path }) => known.get(path) ?? []);
    for (const input of inputs) {
      if (known.has(input.path)) continue;
      const item: Item = {
        id: this.nextId++,
        revision: 0,
        name: basename(input.path),
        folder: dirname(input.path),
        canSaveBack: !isCopy && formatOfName(input.path) !== undefined,
        isCopy,
        recipe,
        status: { state: 'idle' },
      };
      this.entries.set(item.id, { item, input });
      known.set(input.path, item);
    }
    this.announce(known.get(inputs[0].path)!.id);
    return again.filter(({ status }) => !isUnderWay(status)).map(({ id }) => id);
  }

  show(id: number): void {
    this.values = { ...this.values, current: this.find(id).item.id };
  }

  /**
   * Does nothing if the item has been removed meanwhile. One that was adjusted while `savedWith`
   * was being saved still has its new recipe to save.
   */
  setStatus(id: number, status: Status, savedWith?: Recipe): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    const isStale = status.state === 'saved' && savedWith !== entry.item.recipe;
    entry.item = { ...entry.item, status: isStale ? { state: 'idle' } : status };
    if (this.unsent.size === 0) setImmediate(() => this.sendStatuses());
    this.unsent.add(id);
  }

  /** A new recipe has not been saved or tried yet, so what came of the old one is forgotten. */
  adjust(ids: readonly number[], recipe: Recipe): void {
    for (const id of ids) {
      const entry = this.entries.get(id);
      if (!entry) continue;
      entry.item = { ...entry.item, recipe };
      const { status } = entry.item;
      if (status.state !== 'idle' && !isUnderWay(status)) this.setStatus(id, { state: 'idle' });
    }
  }

  /** For items whose files have changed. */
  renew(ids: readonly number[]): void {
    if (ids.length === 0) return;
    for (const entry of ids.flatMap((id) => this.entries.get(id) ?? [])) {
      entry.item = { ...entry.item, revision: entry.item.revision + 1 };
    }
    this.announce(this.values.current);
  }

  remove(ids: readonly number[]): void {
    const order = [...this.entries.keys()];
    const at = order.indexOf(this.values.current ?? -1);
    for (const id of ids) this.entries.delete(id);
    const nearestFirst = [...order.slice(at), ...order.slice(0, at).reverse()];
    this.announce(nearestFirst.find((id) => this.entries.has(id)) ?? null);
  }

  private sendStatuses(): void {
    const items = [...this.unsent].flatMap((id) => this.entries.get(id)?.item ?? []);
    this.unsent.clear();
    this.emit(
      'statuses',
      items.map(({ id, status }) => [id, status]),
    );
  }

  private announce(current: number | null): void {
    this.values = { ...this.values, current };
    this.emit('changed', { items: this.shared.items, current });
  }
}
