import type { Method } from './method.ts';
import { frist } from './transforms/frist.ts';
import { octobos } from './transforms/octobos.ts';
import { salt } from './transforms/salt.ts';
import { strollr } from './transforms/strollr.ts';
import { tightFrame } from './transforms/tight-frame.ts';
import { vidosat } from './transforms/vidosat.ts';

export const TRANSFORMS: readonly Method[] = [tightFrame, octobos, frist, strollr, vidosat, salt];
