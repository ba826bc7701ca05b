import { KindredError } from '../../core/errors.ts';
import { fileKey, findInputs, WHAT_IS_FOUND, type Input } from '../../engine/index.ts';
import { readIntactRecord } from '../../engine/results/record.ts';
import { mapAtOnce } from '../../engine/workers/waiting.ts';
import type { Item } from '../../protocol/index.ts';
import type { Monitor } from './monitor.ts';
import type { Parts } from './parts.ts';

const RECENT_FILES = 10;

/** Puts files and folders in the queue, and remembers them. */
export class Opener {
  constructor(
    private readonly parts: Parts,
    private readonly monitor: Monitor,
  ) {}

  async add(
    paths: readonly string[],
    { isCopy = false, settings = this.parts.preferences.values.settings } = {},
  ): Promise<void> {
    const { prompts, preferences, emit } = this.parts;
    if (paths.length === 0) return;
    const found = await findInputs(paths);
    const inputs = isCopy ? found : await prompts.admitted(found, ({ path }) => path);
    if (inputs.length === 0) {
      throw new KindredError(`There are no images to open there. ${WHAT_IS_FOUND}`);
    }
    if (inputs.length < found.length) {
      const text = `Left out ${found.length - inputs.length}, to which links lead outside the served paths.`;
      emit('notice', { tone: 'error', text });
    }
    await this.enqueue(inputs, { recipe: { settings }, isCopy });
    if (!isCopy) await this.setRecent([...paths, ...preferences.values.recent]);
    await this.monitor.refresh();
    this.monitor.recallResults();
  }

  setRecent(paths: readonly string[]): Promise<void> {
    this.parts.preferences.update({ recent: [...new Set(paths)].slice(0, RECENT_FILES) });
    return this.showRecent();
  }

  /** A server shows only those that it serves. */
  async showRecent(): Promise<void> {
    const { state, prompts, preferences } = this.parts;
    state.change({ recent: await prompts.admitted(preferences.values.recent, (path) => path) });
  }

  /** A file that is in the queue already, under any name, keeps its row. */
  private async enqueue(
    inputs: readonly Input[],
    about: Pick<Item, 'recipe' | 'isCopy'>,
  ): Promise<void> {
    const { state } = this.parts;
    const facts = await mapAtOnce(inputs, async ({ path }) => ({
      key: await fileKey(path),
      isSavedBack: (await readIntactRecord(path))?.isInPlace ?? false,
    }));
    const live = state.entries.filter(({ input }) => isLive(input));
    const byKey = new Map(
      await mapAtOnce(
        live,
        async ({ item, input }) => [await fileKey(input.path), item.id] as const,
      ),
    );
    const byPath = new Map(state.entries.map(({ item, input }) => [input.path, item.id]));
    const ids = inputs.map((input, at) => {
      const { key, isSavedBack } = facts[at];
      const known = state.peek(byKey.get(key) ?? byPath.get(input.path) ?? null);
      if (!known) return state.add(input, { ...about, isSavedBack });
      if (!isLive(known.input)) state.replaceInput(known.item.id, input);
      return known.item.id;
    });
    state.announce(ids[Math.max(inputs.findIndex(isLive), 0)]);
  }
}

function isLive({ problem, passedOver }: Input): boolean {
  return problem === undefined && passedOver === undefined;
}
