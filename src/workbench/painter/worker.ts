export { histogram } from './histogram.ts';
export { paint } from './paint.ts';
export { paint as default } from './paint.ts';
export { drawRegion } from './region.ts';
