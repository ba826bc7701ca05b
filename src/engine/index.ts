export type { Axis, ChannelInfo, Layout, Metadata, Samples } from '../formats/index.ts';
export {
  formatOfName,
  PICTURE_EXTENSIONS,
  splitName,
  writeFileAtomically,
} from '../formats/index.ts';
export type * from './api.ts';
export { chooseRecipe } from './recipes/choices.ts';
export { createEngine } from './engine.ts';
export { describeFailure } from './failures.ts';
export { findInputs, WHAT_IS_FOUND, type Input } from './batch/inputs.ts';
export { readList } from './batch/list.ts';
export { defaultOutput, isSamePath, planOutputs, type Planned } from './batch/outputs.ts';
export { loadRecipe, saveRecipe } from './recipes/recipe.ts';
export * from './jobs/repair/api.ts';
export { takeShard, type Shard } from './batch/shards.ts';
