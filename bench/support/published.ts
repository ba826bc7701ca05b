import { REPAIR } from './published-repair.ts';
import { TRANSFORMS } from './published-transforms.ts';
import { GROUPS } from './published-groups.ts';
import type { Trial } from './trial.ts';

/** A figure from a method's paper, and how to reproduce it. */
export interface Published extends Trial {
  readonly method: string;
  readonly decibels: number;
  /** How far below it we may be; by default 0.15 dB. */
  readonly allowance?: number;
  readonly flags?: readonly string[];
}

const CLASSICS = ['set12', 'grey-classics'];

export const PUBLISHED: readonly Published[] = [
  {
    method: 'kwfm',
    data: CLASSICS,
    only: ['house', 'cameraman', 'peppers', 'montage'],
    sigma: 30,
    decibels: 30.78,
    allowance: 0.1,
  },
  { method: 'kwfm', data: ['kodak'], only: ['kodim03'], sigma: 30, decibels: 34.13 },
  { method: 'olra', data: CLASSICS, only: ['house'], sigma: 30, decibels: 32.5, allowance: 0.1 },
  ...GROUPS,
  ...TRANSFORMS,
  ...REPAIR,
];

/** The most that a method may cost on a grey picture, in yardsticks. */
export function costLimit(method: string): number {
  if (['nl-ridge', 'pnd', 'tight-frame'].includes(method)) return 15;
  return method === 'kwfm' ? 250 : 400;
}
