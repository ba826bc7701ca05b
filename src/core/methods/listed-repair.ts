import type { Method } from './method.ts';

export const REPAIR: readonly Method[] = [];
