// Some methods learn from other pictures: through trained weights, or from the user's examples.
import { KindredError } from '../../errors.ts';
import type { MethodInfo } from '../contract/options.ts';

/** Paths, under the names of their flags and of the recipe's fields. */
export interface Sources {
  /** A file of weights. */
  readonly model?: string;
  /** A folder of clean pictures. */
  readonly examples?: string;
}

/** Those of one method's sources that another can use too. */
export function sourcesFor(method: MethodInfo, given: Sources, former?: MethodInfo): Sources {
  const { model, examples } = given;
  return {
    ...(model !== undefined && method.weights === former?.weights && { model }),
    ...(examples !== undefined && method.examples && { examples }),
  };
}

/** What a method would not use is refused, so that nobody believes that it was used. */
export function refuseUnusedSources(method: MethodInfo, { model, examples }: Sources): void {
  if (model !== undefined && !method.weights) {
    throw new KindredError(`${method.id} takes no model. Leave it out, or choose another method.`);
  }
  if (examples !== undefined && !method.examples) {
    const advice = 'Leave them out, or choose category or em-adaptation.';
    throw new KindredError(`${method.id} takes no examples. ${advice}`);
  }
}

export function checkSources(method: MethodInfo, sources: Sources): void {
  refuseUnusedSources(method, sources);
  if (method.examples !== 'needed' || sources.examples !== undefined) return;
  throw new KindredError({
    text: `${method.title} needs examples.`,
    advice: {
      purpose: 'To give it a folder of clean images of the same kind',
      setting: 'examples',
    },
  });
}
