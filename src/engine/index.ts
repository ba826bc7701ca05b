export type * from './api.ts';
export type { Axis, ChannelInfo, Layout, Metadata, Samples } from '../formats/index.ts';
export { formatOfName, PICTURE_EXTENSIONS } from '../formats/index.ts';
