export { NeighbourMeans } from './neighbour-means.ts';
