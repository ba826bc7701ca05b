import { planOutputs, type Planned } from '../../engine/index.ts';
import { bitDepthOf, type Item } from '../../protocol/index.ts';
import type { Parts } from './parts.ts';

export interface Row extends Planned {
  readonly item: Item;
}

/** Where Save All would put each result, or why it would not. */
export async function planQueue({ state, repairs }: Parts): Promise<Row[]> {
  const { entries } = state;
  const recipes = new Map(entries.map(({ input, item }) => [input, item.recipe]));
  const plans = await planOutputs(
    entries.map(({ input }) => input),
    {
      folder: state.shared.outputFolder ?? undefined,
      bitDepthOf: (input) => bitDepthOf(recipes.get(input)!),
      alsoRead: [...new Set(entries.flatMap(({ item }) => repairs.filesOf(item.recipe)))],
    },
  );
  return plans.map((plan, at) => {
    const replacesOriginal = `${plan.input}: its result would replace it. Choose another output folder.`;
    const problem =
      plan.problem ?? (plan.isInPlace && !plan.passedOver ? replacesOriginal : undefined);
    return { ...plan, problem, item: entries[at].item };
  });
}
