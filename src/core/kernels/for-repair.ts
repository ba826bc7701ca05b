export { kMeans, nearestRows } from './k-means.ts';
