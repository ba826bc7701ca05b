import type { Method } from './method.ts';
import { multiscaleKsvd } from './multiscale-ksvd/index.ts';
import { wesnr } from './wesnr/index.ts';

export const REPAIR: readonly Method[] = [multiscaleKsvd, wesnr];
