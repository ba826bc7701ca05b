import type { Method } from './method.ts';

export const GROUPS: readonly Method[] = [];
