import { KindredError } from '../../core/errors.ts';
import { findInputs, WHAT_IS_FOUND } from '../../engine/index.ts';
import type { Preferences } from '../host/preferences.ts';
import type { Prompts } from '../host/prompts.ts';
import type { PictureCache } from '../viewing/picture-cache.ts';
import type { State } from './state.ts';

interface Parts {
  readonly state: State;
  readonly pictures: PictureCache;
  readonly prompts: Prompts;
  readonly preferences: Preferences;
}

const RECENT_FILES = 10;

/** Puts files and folders in the queue, and remembers them. */
export class Opener {
  constructor(private readonly parts: Parts) {}

  async add(
    paths: readonly string[],
    { isCopy = false, settings = this.parts.preferences.values.settings } = {},
  ): Promise<void> {
    const { state, pictures, prompts, preferences } = this.parts;
    if (paths.length === 0) return;
    const found = await findInputs(paths);
    const inputs = isCopy ? found : await prompts.admitted(found, ({ path }) => path);
    if (inputs.length === 0) {
      throw new KindredError(`There are no images to open there. ${WHAT_IS_FOUND}`);
    }
    const again = state.add(inputs, { recipe: { settings }, isCopy });
    // Another program may have changed these since they were read.
    for (const id of again) state.setStatus(id, { state: 'idle' });
    pictures.forget(again);
    state.renew(again);
    if (!isCopy) await this.setRecent([...paths, ...preferences.values.recent]);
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
}
