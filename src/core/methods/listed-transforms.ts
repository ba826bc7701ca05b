import type { Method } from './method.ts';

export const TRANSFORMS: readonly Method[] = [];
