import type { Published } from './published.ts';

export const GROUPS: readonly Published[] = [
  { method: 'nl-ridge', data: ['set12'], sigma: 25, decibels: 30.0 },
  { method: 'lichi', data: ['set12'], sigma: 25, decibels: 30.24 },
  { method: 'rrc', data: ['set12'], only: ['house'], sigma: 30, decibels: 32.3 },
  { method: 'rrc', data: ['set12'], only: ['monarch'], sigma: 50, decibels: 26.22 },
];
