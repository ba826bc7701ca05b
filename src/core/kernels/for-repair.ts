export { kMeans, nearestRows } from './k-means.ts';
export { Convolution, type PointSpread } from './convolution.ts';
