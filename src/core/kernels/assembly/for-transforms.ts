export { combineAtoms, correlateCode, dropBelow, dropWithin, removeLevel } from './sparse-codes';
