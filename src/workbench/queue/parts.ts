import type { Engine } from '../../engine/index.ts';
import type { Emit } from '../../protocol/index.ts';
import type { Preferences } from '../host/preferences.ts';
import type { Prompts } from '../host/prompts.ts';
import type { Repairs } from '../recipes/repairs.ts';
import type { PictureCache } from '../viewing/picture-cache.ts';
import type { State } from './state.ts';

/** What opening, saving and watching share. */
export interface Parts {
  readonly engine: Engine;
  readonly state: State;
  readonly pictures: PictureCache;
  readonly prompts: Prompts;
  readonly preferences: Preferences;
  readonly repairs: Repairs;
  readonly emit: Emit;
}
