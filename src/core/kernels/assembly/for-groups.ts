export { addWeighted, weighPairs } from './neighbour-means';
export { softmax } from './softmax';
