export type { Axis, ChannelInfo, Layout, Metadata, Samples } from '../formats/index.ts';
export {
  formatOfName,
  PICTURE_EXTENSIONS,
  splitName,
  writeFileAtomically,
} from '../formats/index.ts';
export type * from './api.ts';
export { chooseRecipe } from './choices.ts';
export { createEngine } from './engine.ts';
export { describeFailure } from './failures.ts';
export { findInputs, WHAT_IS_FOUND, type Input } from './inputs.ts';
export { readList } from './list.ts';
export { defaultOutput, isSamePath, planOutputs, type Planned } from './outputs.ts';
export { loadRecipe, saveRecipe } from './recipe.ts';
export * from './repair/api.ts';
export { takeShard, type Shard } from './shards.ts';
