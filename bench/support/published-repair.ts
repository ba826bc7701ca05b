import type { Published } from './published.ts';

export const REPAIR: readonly Published[] = [];
