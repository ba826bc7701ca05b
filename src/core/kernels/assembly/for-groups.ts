export { addWeighted, weighPairs } from './neighbour-means';
