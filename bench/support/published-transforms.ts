import type { Published } from './published.ts';

export const TRANSFORMS: readonly Published[] = [];
