import type { Published } from './published.ts';

export const GROUPS: readonly Published[] = [];
