export { NeighbourMeans } from './neighbour-means.ts';
export { softmaxRows } from './softmax.ts';
