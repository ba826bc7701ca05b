import type { Published } from './published.ts';

export const TRANSFORMS: readonly Published[] = [
  { method: 'tight-frame', data: ['set12'], only: ['barbara'], sigma: 30, decibels: 28.57 },
  { method: 'tight-frame', data: ['set12'], only: ['boat'], sigma: 50, decibels: 26.17 },
  { method: 'octobos', data: ['set12'], only: ['cameraman'], sigma: 20, decibels: 30.24 },
  { method: 'frist', data: ['set12'], only: ['cameraman'], sigma: 20, decibels: 30.33 },
  { method: 'strollr', data: ['set12'], sigma: 25, decibels: 30.0, allowance: 0 },
];
