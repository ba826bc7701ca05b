export { orthonormalise } from './polar.ts';
export { Codes, Overlay, type SignalShape, Signals } from './signals.ts';
