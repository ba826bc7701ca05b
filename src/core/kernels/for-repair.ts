export { kMeans, nearestRows } from './k-means.ts';
export { Convolution, type PointSpread } from './convolution.ts';
export { type Code, Pursuit } from './pursuit.ts';
export { addRow, rowEnergy } from './rows.ts';
