import type { Published } from './published.ts';

export const GROUPS: readonly Published[] = [
  { method: 'nl-ridge', data: ['set12'], sigma: 25, decibels: 30.0 },
  { method: 'lichi', data: ['set12'], sigma: 25, decibels: 30.24 },
  { method: 'rrc', data: ['set12'], only: ['house'], sigma: 30, decibels: 32.3 },
  { method: 'rrc', data: ['set12'], only: ['monarch'], sigma: 50, decibels: 26.22 },
  { method: 'pnd', data: ['set12'], only: ['house'], sigma: 25, measured: true, decibels: 31.59 },
  { method: 'pnd', data: ['set12'], only: ['peppers'], sigma: 25, measured: true, decibels: 29.26 },
  { method: 'plow', data: ['set12'], only: ['house'], sigma: 25, clipped: true, decibels: 32.7 },
  { method: 'plow', data: ['set12'], only: ['barbara'], sigma: 25, clipped: true, decibels: 30.2 },
  { method: 'twsc', data: ['cc15'], decibels: 37.81 },
  { method: 'dplg', data: ['set12'], only: ['house'], sigma: 25, decibels: 33.13 },
  { method: 'dplg', data: ['set12'], only: ['barbara'], sigma: 25, decibels: 30.58 },
  // 1.3 dB above NL-Ridge on R, G and B apart, which `npm run bench -- cdi-nss` measures.
  { method: 'cdi-nss', data: ['kodak'], sigma: 25.5, decibels: 31.97 },
];
