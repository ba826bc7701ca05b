import { KindredError } from '../../core/errors.ts';
import { expandInputs, findInputs, WHAT_IS_FOUND, type Input } from '../../engine/index.ts';
import { mapAtOnce } from '../../engine/workers/waiting.ts';
import { FileKeys } from '../../engine/files/identity.ts';
import type { Item } from '../../protocol/index.ts';
import type { Monitor } from './monitor.ts';
import type { Parts } from './parts.ts';
import { holdsOwnResult } from './reading.ts';
import { isLive } from './state.ts';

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
    await this.enqueue(byImage(await expandInputs(inputs, { settings })), {
      recipe: { settings },
      isCopy,
    });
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

  /** An image that is in the queue already, under any name, keeps its row. */
  private async enqueue(
    images: readonly Input[][],
    about: Pick<Item, 'recipe' | 'isCopy'>,
  ): Promise<void> {
    const { state } = this.parts;
    const keys = new FileKeys();
    // A link that was passed over has a row of its own, which says so.
    const keyOf = async (input: Input): Promise<string> =>
      `${isLive(input) ? await keys.of(input.path) : input.path} ${input.series?.index}`;
    const facts = await mapAtOnce(images, async ([input]) => ({
      key: await keyOf(input),
      isSavedBack: await holdsOwnResult(input.path),
    }));
    const queued = state.entries.flatMap(({ item, inputs }) =>
      inputs.map((input) => ({ id: item.id, input })),
    );
    const byKey = new Map(
      await mapAtOnce(queued, async ({ id, input }) => [await keyOf(input), id] as const),
    );
    const byPath = new Map(
      state.entries.flatMap(({ item, input }) => (input.series ? [] : [[input.path, item.id]])),
    );
    const ids = images.map((inputs, at) => {
      const { key, isSavedBack } = facts[at];
      const known = state.peek(byKey.get(key) ?? byPath.get(inputs[0].path) ?? null);
      if (!known) return state.add(inputs, { ...about, isSavedBack });
      if (!isLive(known.input)) state.replaceInputs(known.item.id, inputs);
      return known.item.id;
    });
    state.announce(
      ids[
        Math.max(
          images.findIndex(([input]) => isLive(input)),
          0,
        )
      ],
    );
  }
}

/** The files of a stack together, and every other input alone. */
function byImage(inputs: readonly Input[]): Input[][] {
  const images = new Map<object, Input[]>();
  for (const input of inputs) {
    const key = input.stack ?? input;
    if (!images.get(key)?.push(input)) images.set(key, [input]);
  }
  return [...images.values()];
}
